"""Any mixture of the ways to save a curve gives that curve; and no file gives a traceback."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pvpeak.curves import read_curve
from pvpeak.errors import InputError
from pvpeak.weather import read_weather
from tests.host.curves.samples import assert_points, diode
from tests.host.curves.test_reader import LAYOUTS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

PREAMBLES = ["", "# made by hand\n", "Sample: 7\nDate: 2024-05-18\n\n", "25 1000 0.5 3 9\nnotes\n"]
FOOTERS = ["", "\n\n", "END\n", "\nVoc: 0.62\n", "# 3, 4\n"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]
DIALECTS = [(",", "."), (";", "."), (";", ","), ("\t", "."), ("\t", ","), ("  ", ","), ("|", ".")]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("properties") / "curve.txt"


@settings(max_examples=120)
@given(
    size=st.tuples(st.floats(1e-4, 15), st.floats(0.5, 60), st.integers(12, 60)),
    span=st.tuples(st.sampled_from([-1, -0.1, 0, 0.3]), st.sampled_from([0.99, 1, 1.05])),
    units=st.tuples(
        st.sampled_from([("V", 1), ("mV", 1e3)]),
        st.sampled_from([("A", 1), ("mA", 1e3), ("µA", 1e6)]),
    ),
    signs=st.tuples(st.sampled_from([1, -1]), st.sampled_from([1, -1])),
    order=st.sampled_from(["up", "down", "shuffled"]),
    columns=st.permutations(range(3)),
    dialect=st.sampled_from(DIALECTS),
    number=st.sampled_from(["{:.9g}", "{:+.8E}", '"{:.9g}"']),
    wrapping=st.tuples(
        *map(st.sampled_from, (PREAMBLES, FOOTERS, ["\n", "\r\n", "\r"], ENCODINGS))
    ),
)
def test_a_curve_is_the_same_however_it_is_saved(
    path, size, span, units, signs, order, columns, dialect, number, wrapping
):
    (i_sc, v_oc, count), (separator, mark) = size, dialect
    (volts, per_volt), (amperes, per_ampere) = units
    voltage = np.linspace(span[0] * v_oc, span[1] * v_oc, count)
    shuffled = np.random.default_rng(count).permutation(voltage)
    voltage = {"up": voltage, "down": voltage[::-1], "shuffled": shuffled}[order]
    current = i_sc * diode(voltage, 1, v_oc)
    names = [f"Voltage [{volts}]", f"Current [{amperes}]", "Time [s]"]
    values = [signs[0] * voltage * per_volt, signs[1] * current * per_ampere, np.arange(count) / 8]
    lines = [[names[k] for k in columns]] + [
        [number.format(values[k][row]).replace(".", mark) for k in columns] for row in range(count)
    ]
    preamble, footer, newline, encoding = wrapping
    text = preamble + "".join(separator.join(line) + "\n" for line in lines) + footer
    path.write_bytes(text.replace("\n", newline).encode(encoding))

    curve = read_curve(path)

    assert_points(curve, voltage, current)
    assert curve.warnings == ()


WEATHER = "time,irradiance_w_m2,air_temp_c\n" + "".join(
    f"2024-05-18 10:{minute:02}:00,{minute * 90},{minute}\n" for minute in range(9)
)
PIECES = st.sampled_from(
    [*"\n\t ,;.-\"'#:=()[]/0e9µ\0", "nan", "1e308", "1e-320", "V", "mA", "٣", "²"]
)
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 300), st.lists(PIECES, max_size=4)), max_size=6
)


@settings(max_examples=150)
@given(text=st.sampled_from([*LAYOUTS.values(), *[WEATHER] * 20]), edits=EDITS)
def test_a_damaged_file_gives_finite_numbers_or_a_refusal(path, text, edits):
    for place, length, pieces in edits:
        start = int(place * len(text))
        text = text[:start] + "".join(pieces) + text[start + length :]
    path.write_bytes(text.encode())
    with contextlib.suppress(InputError):
        curve = read_curve(path)
        assert np.isfinite([curve.voltage, curve.current]).all()
    with contextlib.suppress(InputError):
        weather = read_weather(path)
        assert (np.diff(weather.time_s) > 0).all()
        assert (weather.irradiance >= 0).all()

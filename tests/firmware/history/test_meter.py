"""The meter, against exact fractions."""

from fractions import Fraction
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pvpeak.resources import FIRMWARE_DIR
from pvpeak.sim.runtime.clock import Clock
from pvpeak.sim.runtime.interpreter import Interpreter
from tests.firmware.trackers.intervals import SMALL_INT, Prover, within

HIGHEST_POWER = 65535 * 32767 // 2
sensors = st.builds(
    SimpleNamespace,
    count_nv=st.sampled_from([2500, 5000, 10_000]),
    shunt_uohm=st.integers(1000, 10**9),
)


def meter_on(sensor):
    clock = Clock(lambda: None)
    return clock, Interpreter(clock.modules(), {}).load("mppt.meter").Meter(sensor)


@given(sensors, st.lists(st.tuples(st.integers(10**5, HIGHEST_POWER), st.integers(0, 8000))))
def test_energy_and_time_are_exact_for_any_shunt(sensor, steps):
    clock, meter = meter_on(sensor)
    watts_a_unit = Fraction(2, 1000) * Fraction(sensor.count_nv, 1000 * sensor.shunt_uohm)
    for power, elapsed_ms in steps:
        clock.now_us += 1000 * elapsed_ms
        meter.add(power)
    joules = float(sum(power * ms for power, ms in steps) * watts_a_unit / 1000)
    highest_w = float(max((power for power, _ in steps), default=0) * watts_a_unit)
    assert meter.microjoules() / 1e6 == pytest.approx(joules, rel=1e-4, abs=2e-6)
    assert meter.joules + meter.rest_mj / 1e3 == pytest.approx(joules, rel=1e-4, abs=2e-3)
    assert meter.highest_microwatts() / 1e6 == pytest.approx(highest_w, rel=1e-4, abs=2e-6)
    assert 1000 * meter.seconds + meter.rest_ms == sum(ms for _, ms in steps)


def test_the_viper_function_cannot_overflow_with_any_shunt():
    source = (FIRMWARE_DIR / "mppt" / "meter.py").read_text("utf-8").replace("slots", "model")
    module = Interpreter(Clock(None).modules(), {}).load("mppt.meter")
    ranges = {"_GAIN": (2**14, 2**15), "_LOW": (0, 2**14 - 1), "_HIGH_BITS": (1, 23)}
    ranges |= {"_HIGH": (0, 2**23 - 1), "_HIGH_MASK": (1, 2**23 - 1)}
    for count_nv, shunt_uohm in [(10_000, 1000), (2500, 10**9)]:
        slots = module.Meter(SimpleNamespace(count_nv=count_nv, shunt_uohm=shunt_uohm))._slots
        assert all(within((slots[vars(module)[name]],) * 2, span) for name, span in ranges.items())
    result = Prover(source, vars(module), ranges).call("_count", SMALL_INT, (0, 8000))
    assert within(result, (-(2**29), 2**29))


def test_reverse_current_never_makes_the_energy_negative():
    clock, meter = meter_on(SimpleNamespace(count_nv=10_000, shunt_uohm=100_000))
    clock.now_us += 50_000
    meter.add(-HIGHEST_POWER)
    assert (meter.joules, meter.rest_mj) == (0, 0)

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pvpeak.errors import InputError
from pvpeak.fitting.printed_values import read_printed


@pytest.mark.parametrize(
    ("flag", "text", "value"),
    [
        ("--isc", "1.27", 1.27),
        ("--isc", "1270 mA", 1.27),
        ("--isc", "1 270\u00a0mA", 1.27),
        ("--isc", "1,270 A", 1.27),
        ("--isc", "44µA", 44e-6),
        ("--isc", "5.2 Amps", 5.2),
        ("--voc", "21,6V", 21.6),
        ("--voc", "21.6 V ± 3%", 21.6),
        ("--voc", "２１.６ VDC", 21.6),
        ("--voc", "630 mV", 0.63),
        ("--alpha-sc", "+0.06 %/°C", 0.0012),
        ("--alpha-sc", "(0.065±0.015)%/ºC", 0.0013),
        ("--alpha-sc", "3.18×10⁻³ A/℃", 0.00318),
        ("--alpha-sc", "1,400 mA/K", 0.0014),
        ("--alpha-sc", "0.06 %·K⁻¹", 0.0012),
        ("--alpha-sc", "0.8 mA K-1", 0.0008),
        ("--alpha-sc", "0.06 %/oC", 0.0012),
        ("--alpha-sc", "500 ppm/K", 0.001),
        ("--alpha-sc", "3.18e-3", 0.00318),
        ("--beta-voc", "-80 mV/K", -0.08),
        ("--beta-voc", "−0,35 % / K", -0.007),
        ("--beta-voc", "–(80±10)mV/°C", -0.08),
        ("--beta-voc", "-0.35%", -0.007),
        ("--temperature", "25 °C", 25),
        ("--irradiance", "1,000 W/m²", 1000),
        ("--irradiance", "100 mW/cm2", 1000),
    ],
)
def test_a_value_is_read_as_printed(flag, text, value):
    assert read_printed(text, flag, whole=2.0) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("flag", "text"),
    [
        ("--isc", "21.6 V"),
        ("--isc", "5 %"),
        ("--isc", "mA"),
        ("--isc", "nan"),
        ("--voc", "21 6"),
        ("--voc", "21.6.1"),
        ("--voc", "17-21 V"),
        ("--alpha-sc", "0.03 %/°F"),
        ("--alpha-sc", "0.06/K"),
        ("--temperature", "298 K"),
    ],
)
def test_what_is_no_such_value_is_refused_with_an_example(flag, text):
    with pytest.raises(InputError, match=f"{flag} .* such as"):
        read_printed(text, flag)


def test_a_comma_that_could_mean_two_things_is_refused():
    with pytest.raises(InputError, match=r"1270 or 1\.270"):
        read_printed("1,270 mA", "--isc")


@given(st.text("0123456789.,+-eE×^()± mAV%/K", max_size=12))
def test_any_text_gives_a_number_or_a_clear_refusal(text):
    try:
        value = read_printed(text, "--beta-voc")
    except InputError as error:
        value = error.code
    assert isinstance(value, float) or value == "unreadable-value"

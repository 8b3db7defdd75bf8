from pvpeak.curves import Curve
from pvpeak.fitting.from_files.selection import selected
from tests.host.fitting.synthetic import noisy_sweep


def test_a_dead_pyranometer_loses_the_irradiance_and_not_the_curve():
    (curve,) = selected([Curve(*noisy_sweep(), irradiance=0, temp_cell=40)], False, None, None)
    assert (curve.irradiance, curve.temp_cell) == (None, 40)
    assert [warning.code for warning in curve.warnings] == ["conditions-unused"]

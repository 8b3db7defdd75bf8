"""What a sweep shows about how well the panel, the stage and the shunt suit each other."""

import numpy as np

from pvpeak.device.client import BoardSweep, Greeting
from pvpeak.errors import DeviceError, Notice

# Just past its peak a panel loses about 1 % of its power in 3 % of voltage. A loss of 5 % from
# the end of a sweep puts the peak well beyond that end.
_STEP = 0.03
_STEEP = 0.95
_FLAT_CURRENT = 0.985  # of the highest, at the top of a sweep that stops short of the knee
_FEW_COUNTS = 300  # an INA219's offset and noise come to some 20
_GOOD_COUNTS = 3000


def check_reach(sweep: BoardSweep, stage: str) -> None:
    """Raise DeviceError if the panel's peak lies outside the voltages that the stage can hold."""
    order = np.argsort(sweep.voltage)
    volts, amps = sweep.voltage[order], sweep.current[order]
    watts, lowest_v = volts * amps, volts[0]
    beyond_w = np.interp((1 + _STEP) * lowest_v, volts, watts)
    if beyond_w < _STEEP * watts[0] and watts[0] > _STEEP * watts.max():
        remedy = "Use a panel of higher voltage, a battery of lower voltage, or a boost stage."
        if stage == "load":
            remedy = "Use a smaller load resistor: about a quarter of Vmp / Imp."
        raise DeviceError(
            f"The panel's voltage is too low: its peak lies below {lowest_v:.2f} V, which is as "
            f"low as the {stage} stage can take it, so much of its power is lost. {remedy}",
            code="panel-low",
        )
    if stage == "boost" and np.median(amps[-3:]) > _FLAT_CURRENT * np.median(amps[:3]):
        raise DeviceError(
            f"The panel's voltage is too high: its peak lies above {volts[-1]:.2f} V, and a boost "
            "stage cannot hold it above the battery's. Use a buck stage, or more cells.",
            code="panel-high",
        )


def shunt_warnings(sweep: BoardSweep, greeting: Greeting) -> list[Notice]:
    amps = float(sweep.current.max())
    counts = amps / greeting.amps_per_count
    if not 0 < counts < _FEW_COUNTS:
        return []
    message = (
        f"The {greeting.shunt_ohm:g} Ω shunt is too small for this light: the panel's "
        f"{1000 * amps:.3g} mA is only {counts:.0f} of the sensor's steps. If this is the usual "
        f"light, fit about {greeting.shunt_ohm * _GOOD_COUNTS / counts:.2g} Ω, and flash its "
        "shunt_ohm."
    )
    return [Notice(message, "small-shunt")]

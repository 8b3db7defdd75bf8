"""A board's status in words, for the terminal and the page alike."""

from pvpeak.device.monitoring.run_record import RunRecord
from pvpeak.device.status import Status
from pvpeak.prefixes import PrefixedUnit

SECONDS_PER_HOUR = 3600

_STATES = {
    "tracking": "Tracking the peak",
    "bulk": "Charging",
    "absorption": "Topping the battery up",
    "float": "Keeping the battery full",
    "full": "The battery is full",
    "sweeping": "Sweeping the panel",
    "waiting": "Waiting, with the output off",
    "stopped": "Stopped",
}
_TRACKING_STATES = ("tracking", "bulk")
_MODES = {
    "model": "direct method",
    "shade": "climbing, in shade",
    "mismatch": "needs calibrating",
    "dp-po": "climbing by dP-P&O",
    "po": "climbing by P&O",
}


def spoken_time(seconds: float) -> str:
    """Return "0.5 s", "90 s", "12 min 5 s" or "26 h 40 min"."""
    if seconds < 600:
        return f"{seconds:.2g} s" if seconds < 0.95 else f"{seconds:.0f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"


def quantity(value: float, si_name: str) -> str:
    """Return four digits in a unit that suits them: "28.90 W", "41.20 µW"."""
    unit = PrefixedUnit.suiting(value, si_name)
    return f"{value * unit.factor:z#.4g} {unit.name}"


def energy(joules: float) -> str:
    return quantity(joules / SECONDS_PER_HOUR, "Wh")


def mode_in_words(status: Status) -> str:
    return _MODES.get(status.mode, status.mode)


def state_in_words(status: Status) -> str:
    state = _STATES.get(status.state, status.state)
    return f"{state}: {mode_in_words(status)}" if status.state in _TRACKING_STATES else state


def reason_in_words(status: Status) -> str:
    """Return a sentence on why the output is off or held back, or nothing."""
    reason = status.reason
    return reason and f"{reason[0].upper()}{reason[1:]}."


def readings(status: Status) -> dict[str, str]:
    """Return each reading by its name. One that is not known is empty."""
    texts = dict.fromkeys(("power", "panel", "battery", "probe", "load", "light", "cells"), "")
    if status.measured:
        texts["power"] = quantity(status.power_w, "W")
        texts["panel"] = f"{quantity(status.voltage_v, 'V')} {quantity(status.current_a, 'A')}"
    if status.battery_v is not None:
        texts["battery"] = f"{status.battery_v:z.2f} V {status.battery_a:z.2f} A"
    if status.battery_temp_c is not None:
        texts["probe"] = f"{status.battery_temp_c:z.1f} °C"
    if status.load_on is not None:
        texts["load"] = "on" if status.load_on else "off"
    if status.irradiance_w_m2 is not None:
        decimals = 0 if status.irradiance_w_m2 >= 10 else 1
        texts["light"] = f"{status.irradiance_w_m2:z.{decimals}f} W/m²"
    elif status.light is not None:
        texts["light"] = f"{status.light:.0%} of calibration"
    if status.temp_cell_c is not None:
        texts["cells"] = f"{status.temp_cell_c:z.1f} °C"
    elif status.warming_k is not None:
        texts["cells"] = f"{status.warming_k:+z.1f} K from calibration"
    return texts | {"energy": energy(status.energy_j)}


def summary(record: RunRecord) -> str:
    return (
        f"Harvested {energy(record.energy_j)} in {spoken_time(record.duration_s)}: "
        f"{quantity(record.mean_power_w, 'W')} on average, and "
        f"{quantity(record.highest_power_w, 'W')} at most."
    )

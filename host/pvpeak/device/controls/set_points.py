"""Judging new charge set points: refuse what cannot be taken, and warn of what is unusual."""

from collections.abc import Iterator

from pvpeak.device.controls.ratings import BUCK_HEADROOM, ChargerRatings, Ratings
from pvpeak.device.profiles.batteries import check_set_points
from pvpeak.errors import InputError, Notice

_USUAL_ABOVE = 1.01  # times the profile's voltage
_USUAL_BELOW = 0.95


def judge_set_points(
    given: dict[str, int], present: dict[str, int], ratings: Ratings
) -> list[Notice]:
    """Return the warnings, or raise InputError. Both sets of points are in the board's units."""
    if "max_mv" not in present:
        message = "The board's profile has no [battery]. Add one, and flash it again."
        raise InputError(message, code="no-battery")
    charger = ratings.charger
    if charger is not None and "charge_ma" in given:
        _check_current(given["charge_ma"] / 1000, charger)
    check_set_points(present | given)
    if "absorption_mv" in given:
        _check_reach(given["absorption_mv"] / 1000, ratings)
    if charger is None:
        message = (
            "The board's firmware is too old to say what its battery and sensor can take, so the "
            "set points were not checked against them. Bring it up to date: pvpeak flash"
        )
        return [Notice(message, "old-firmware")]
    return [*_current_warnings(given, present, charger), *_voltage_warnings(given, charger)]


def _check_current(amps: float, charger: ChargerRatings) -> None:
    sensor = charger.sensor
    limits = [(sensor.max_a, "the battery's sensor can measure", "fit a smaller shunt")]
    if charger.stage_a is not None:
        limits.append((charger.stage_a, "the stage is rated for", "raise max_a under [stage]"))
    if charger.chemistry is not None:
        # A profile may allow more, for a cell that is made to be charged fast.
        most_a = max(charger.charge_a, charger.chemistry.most_c * charger.capacity_ah)
        battery = f"this battery of {charger.capacity_ah:g} Ah can take"
        limits.append((most_a, battery, "correct the profile's [battery]"))
    limit_a, whose, remedy = min(limits)
    if amps > round(limit_a, 3):
        raise InputError(
            f"A charge current of {amps:g} A is more than the {limit_a:.4g} A that {whose}. "
            f"Give less, or {remedy} and flash it again.",
            code="current-too-high",
        )


def _check_reach(volts: float, ratings: Ratings) -> None:
    highest_v = ratings.panel_v / BUCK_HEADROOM
    if ratings.stage.endswith("buck") and volts > highest_v:
        raise InputError(
            f"A buck stage cannot charge to {volts:g} V from a panel of at most "
            f"{ratings.panel_v:g} V. The most is {highest_v:.3g} V.",
            code="voltage-out-of-reach",
        )


def _current_warnings(
    given: dict[str, int], present: dict[str, int], charger: ChargerRatings
) -> Iterator[Notice]:
    if "charge_ma" not in given:
        return
    amps, cutoff_a = given["charge_ma"] / 1000, present["cutoff_ma"] / 1000
    usual_a, source = charger.charge_a, "that the profile gives"
    if charger.chemistry is not None and charger.chemistry.usual_c * charger.capacity_ah < usual_a:
        usual_a, source = charger.chemistry.usual_c * charger.capacity_ah, "usual for this battery"
    if amps > round(usual_a, 3):
        yield Notice(
            f"{amps:g} A is above the {usual_a:.3g} A {source}. "
            "Check the battery's datasheet and the stage's parts.",
            "unusual-current",
        )
    if amps <= cutoff_a:
        yield Notice(
            f"{amps:g} A is no more than the {cutoff_a:g} A at which absorption ends, so the "
            "battery charges slowly, and absorption ends as soon as it begins.",
            "unusual-current",
        )


def _voltage_warnings(given: dict[str, int], charger: ChargerRatings) -> Iterator[Notice]:
    for name, usual_v in (("absorption", charger.absorption_v), ("float", charger.float_v)):
        volts = given.get(f"{name}_mv", 0) / 1000
        if not volts or _USUAL_BELOW * usual_v <= volts <= _USUAL_ABOVE * usual_v:
            continue
        if not usual_v:
            message = "The profile does not float this battery. Floating ages a lithium pack."
        else:
            result = "wears the battery" if volts > usual_v else "leaves the battery part charged"
            message = (
                f"The {name} voltage of {volts:g} V is far from the profile's {usual_v:g} V, "
                f"which {result}."
            )
        yield Notice(message, "unusual-voltage")

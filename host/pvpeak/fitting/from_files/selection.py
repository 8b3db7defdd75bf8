"""Which points of a file's curves are fitted, and under which conditions."""

from collections.abc import Sequence
from dataclasses import replace

from pvpeak.curves import Curve
from pvpeak.errors import InputError, Notice
from pvpeak.models.quantities import check_conditions, check_lit


def selected(
    curves: Sequence[Curve], power_quadrant: bool, irradiance: float | None, temp_cell: float | None
) -> list[Curve]:
    """Return the curves that deliver power. A condition that is given replaces the file's own."""
    check_conditions(irradiance=irradiance, temp_cell=temp_cell)
    check_lit(irradiance)
    chosen = []
    for curve in (curve for curve in curves if curve.lit):
        curve = curve.in_power_quadrant() if power_quadrant else curve
        if irradiance is not None:
            curve = replace(curve, irradiance=irradiance)
        if temp_cell is not None:
            curve = replace(curve, temp_cell=temp_cell)
        chosen.append(_without_impossible_conditions(curve))
    return chosen


def _without_impossible_conditions(curve: Curve) -> Curve:
    """A logger's -9999, or a dead pyranometer's zero, is no reason to lose a good curve."""
    for name in ("irradiance", "temp_cell"):
        value = getattr(curve, name)
        try:
            check_conditions(**{name: value})
            check_lit(value if name == "irradiance" else None)
        except InputError:
            message = f"The file's {name} of {value:g} cannot be this curve's, so it is not used."
            warnings = (*curve.warnings, Notice(message, "conditions-unused"))
            curve = replace(curve, **{name: None}, warnings=warnings)  # type: ignore[arg-type]
    return curve


def title_of(curve: Curve) -> str:
    """Return the file's name, and what tells this curve from the others in it."""
    return f"{curve.file}, {curve.label}" if curve.label else curve.file

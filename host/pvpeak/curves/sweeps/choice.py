"""Numbering a file's sweeps, and choosing among them as `--sweep` says."""

from dataclasses import replace

import numpy as np

from pvpeak.curves.curve import Curve
from pvpeak.curves.results import Curves
from pvpeak.curves.sweeps.hysteresis import hysteresis_warning, with_shape_explained
from pvpeak.errors import InputError, Notice
from pvpeak.text import counted, listed, quoted

EACH, ALL = "each", "all"

_CHOICES = "a number, forward, reverse or all"


def choose_sweeps(sweeps: list[Curve], wanted: int | str | None) -> Curves:
    """Return every sweep for "each", and otherwise one: by default, that with the most power."""
    file = sweeps[0].file
    numbered = [_numbered(curve, k, len(sweeps)) for k, curve in enumerate(sweeps, 1)]
    curves = Curves(with_shape_explained(numbered, curve) for curve in numbered)
    lit = Curves(curve for curve in curves if curve.lit)
    if not lit:
        raise InputError(
            f"The curve in {file} delivers no power, with either sign of voltage or current: it "
            "looks like a dark measurement. Measure it in light, or give other --columns V,I.",
            code="no-power",
        )
    choice = "" if wanted is None else str(wanted).lower().strip()
    if choice == EACH:
        return curves
    matching = [c for c in lit if choice in ("", ALL, str(c.sweep), c.direction)]
    if not matching:
        raise InputError(
            f"{file} has no sweep {quoted(choice)} that delivers power. It has {_menu(curves)}. "
            f"Give --sweep {_CHOICES}.",
            code="no-such-sweep",
        )
    if len(matching) == 1:
        return Curves(matching)
    best = max(matching, key=lambda curve: curve.power_max)
    if choice == ALL:
        taken, warnings = _joined(lit), []
    else:
        taken, warnings = best, [_warning_of_others(curves, best)]
    if choice in ("", ALL) and (hysteresis := hysteresis_warning(curves, best)):
        warnings.append(hysteresis)
    return Curves([replace(taken, warnings=tuple(dict.fromkeys((*taken.warnings, *warnings))))])


def _numbered(curve: Curve, number: int, count: int) -> Curve:
    label, taken = "", f"Taken: {counted(curve.voltage.size, 'point')}"
    if count > 1:
        origin = quoted(curve.label) if curve.label else ""
        details = ", ".join(
            filter(None, (curve.direction, origin, "" if curve.lit else "no power"))
        )
        label = f"sweep {number} ({details})" if details else f"sweep {number}"
        taken += f", as {label}"
    notes = (*curve.notes, Notice(taken, "taken"), *(points.note for points in curve.left_out))
    return replace(curve, sweep=number, label=label, notes=notes)


def _menu(curves: Curves) -> str:
    entries = (
        f"{curve.label or 'sweep 1'} at {curve.power_max:.4g} W{'/cm²' if curve.per_cm2 else ''}"
        for curve in curves
    )
    return listed(entries, most=6)


def _warning_of_others(curves: Curves, best: Curve) -> Notice:
    return Notice(
        f"The file has {len(curves):,} sweeps: {_menu(curves)}. Sweep {best.sweep} was taken, as "
        f"it has the most power. Choose with --sweep: {_CHOICES}.",
        "several-sweeps",
    )


def _joined(curves: Curves) -> Curve:
    if len({curve.per_cm2 for curve in curves}) > 1:
        raise InputError(
            f"{curves[0].file} has both currents and densities. To join them, give --area.",
            code="needs-area",
        )
    return Curve(
        np.concatenate([curve.voltage for curve in curves]),
        np.concatenate([curve.current for curve in curves]),
        per_cm2=curves[0].per_cm2,
        label="all sweeps",
        left_out=tuple(points for curve in curves for points in curve.left_out),
        notes=curves.notes,
        warnings=curves.warnings,
        file=curves[0].file,
        parts=tuple(curves),
    )

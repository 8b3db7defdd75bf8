"""A file's sweeps as they were understood, as CSV."""

from collections.abc import Iterator, Sequence

from pvpeak.curves import Curve

_ALWAYS = ("voltage_v", "current_a", "sweep", "direction", "per_cm2")
_CONDITIONS = {"irradiance_w_m2": "irradiance", "temp_cell_c": "temp_cell"}  # of a Curve


def csv_lines(curves: Sequence[Curve]) -> Iterator[str]:
    """Yield a header, and a line for each point. A condition has a column if any curve gives it."""
    given = {
        heading: attribute
        for heading, attribute in _CONDITIONS.items()
        if any(getattr(curve, attribute) is not None for curve in curves)
    }
    yield ",".join([*_ALWAYS, *given]) + "\n"
    for curve in curves:
        conditions = [getattr(curve, attribute) for attribute in given.values()]
        cells = [curve.sweep, curve.direction, int(curve.per_cm2), *conditions]
        shared = ",".join("" if cell is None else str(cell) for cell in cells)
        for voltage, current in zip(curve.voltage.tolist(), curve.current.tolist(), strict=True):
            yield f"{voltage!r},{current!r},{shared}\n"

"""A file's sweeps as they were understood, as CSV."""

from collections.abc import Iterator, Sequence

from pvpeak.curves import Curve


def csv_lines(curves: Sequence[Curve]) -> Iterator[str]:
    """Yield a header, and a line for each point that a fit would use."""
    has_light = any(curve.irradiance is not None for curve in curves)
    has_temperature = any(curve.temp_cell is not None for curve in curves)
    names = ["voltage_v", "current_a", "sweep", "direction", "per_cm2"]
    yield (
        ",".join(names + ["irradiance_w_m2"] * has_light + ["temp_cell_c"] * has_temperature) + "\n"
    )
    for curve in curves:
        conditions = [curve.irradiance] * has_light + [curve.temp_cell] * has_temperature
        cells = [curve.sweep, curve.direction, int(curve.per_cm2), *conditions]
        shared = ",".join("" if cell is None else str(cell) for cell in cells)
        for voltage, current in zip(curve.voltage.tolist(), curve.current.tolist(), strict=True):
            yield f"{voltage!r},{current!r},{shared}\n"

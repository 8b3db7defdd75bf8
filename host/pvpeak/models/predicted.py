"""What a prediction returns: curves and their peaks, under given light and heat."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pvpeak.errors import Notice
from pvpeak.models.circuit import Array
from pvpeak.models.panel import PanelModel
from pvpeak.models.parameters import KeyPoints
from pvpeak.models.strings import String
from pvpeak.text import listed

_MOST_ROWS_SHOWN = 100
_POINTS_PER_CURVE = 400
_HEADINGS = ("Pmp (W)", "Vmp (V)", "Imp (A)", "Voc (V)", "Isc (A)")


@dataclass(frozen=True)
class PredictedCurve:
    """Each module's irradiance in W/m², the cells' °C, and every peak, highest first."""

    irradiances: Sequence[float]
    temp_cell: float
    peaks: Sequence[KeyPoints]
    _source: PanelModel | String

    @property
    def key_points(self) -> KeyPoints:
        return self.peaks[0]

    @cached_property
    def voltage(self) -> Array:
        """In V, from short circuit to open circuit."""
        return np.linspace(0, self.key_points.v_oc, _POINTS_PER_CURVE)

    @cached_property
    def current(self) -> Array:
        """In A, at each voltage."""
        return np.clip(self._source.current(self.voltage), 0, self.key_points.i_sc)

    @property
    def lighting(self) -> str:
        return listed((f"{light:g}" for light in self.irradiances), most=6) + " W/m²"

    @property
    def conditions(self) -> str:
        return f"{self.lighting} at {self.temp_cell:g} °C"

    def __repr__(self) -> str:
        return _table([self])

    def to_dict(self) -> dict[str, Any]:
        return {
            "irradiances": list(self.irradiances),
            "temp_cell": self.temp_cell,
            "key_points": self.key_points.to_dict(),
            "peaks": [{"v_mp": p.v_mp, "i_mp": p.i_mp, "p_mp": p.p_mp} for p in self.peaks],
        }


@dataclass(frozen=True)
class Prediction:
    """A curve for each condition. `key_points`, `voltage` and `current` are the highest one's."""

    curves: Sequence[PredictedCurve]
    warnings: Sequence[Notice]

    @cached_property
    def _highest(self) -> PredictedCurve:
        return max(self.curves, key=lambda curve: curve.key_points.p_mp)

    @property
    def key_points(self) -> KeyPoints:
        return self._highest.key_points

    @property
    def voltage(self) -> Array:
        return self._highest.voltage

    @property
    def current(self) -> Array:
        return self._highest.current

    def table(self) -> str:
        """Return each curve's key points, and under them any lower peaks."""
        return _table(self.curves)

    def __repr__(self) -> str:
        shown = _table(self.curves[:_MOST_ROWS_SHOWN])
        if len(self.curves) > _MOST_ROWS_SHOWN:
            shown += f"\nand {len(self.curves) - _MOST_ROWS_SHOWN:,} more"
        return "\n\n".join([shown, *(f"Warning: {text}" for text in self.warnings)])

    def to_dict(self) -> dict[str, Any]:
        """Return what `pvpeak predict --json` prints."""
        return {
            "key_points": self.key_points.to_dict(),
            "curves": [curve.to_dict() for curve in self.curves],
            "warnings": [str(text) for text in self.warnings],
        }


def _table(curves: Sequence[PredictedCurve]) -> str:
    rows: list[tuple[str, Sequence[str]]] = [("Conditions", _HEADINGS)]
    for curve in curves:
        for rank, peak in enumerate(curve.peaks):
            cells = [f"{x:.5g}" for x in (peak.p_mp, peak.v_mp, peak.i_mp, peak.v_oc, peak.i_sc)]
            rows.append(("  a lower peak", cells[:3]) if rank else (curve.conditions, cells))
    width = max(len(label) for label, _ in rows)
    return "\n".join(
        " ".join([label.ljust(width), *(cell.rjust(10) for cell in row)]) for label, row in rows
    )

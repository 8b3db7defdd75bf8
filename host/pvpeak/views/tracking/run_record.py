"""What a run of tracking came to, in memory that does not grow with it."""

import numpy as np

from pvpeak.device.status import Status
from pvpeak.models import Array

_MOST_ROWS = 4000


def spoken_time(seconds: float) -> str:
    """Return "0.5 s", "90 s", "12 min 5 s" or "26 h 40 min"."""
    if seconds < 600:
        return f"{seconds:.2g} s" if seconds < 0.95 else f"{seconds:.0f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"


class History:
    def __init__(self) -> None:
        self.last: Status | None = None
        self._rows: list[Status] = []
        self._stride = 1  # keeps every so many, and doubles when the rows are full
        self._seen = 0
        self._peak_w = 0.0

    def add(self, status: Status) -> None:
        self.last = status
        self._peak_w = max(self._peak_w, status.power_w)
        if self._seen % self._stride == 0:
            self._rows.append(status)
        if len(self._rows) > _MOST_ROWS:
            self._rows, self._stride = self._rows[::2], 2 * self._stride
        self._seen += 1

    def columns(self) -> dict[str, Array]:
        names = [name for name, value in vars(self._rows[0]).items() if not isinstance(value, str)]
        return {name: np.array([getattr(row, name) for row in self._rows], float) for name in names}

    def warnings(self) -> list[str]:
        if self.last is None:
            return []
        if self.last.state == "waiting":
            return [f"The output is off: {self.last.reason or 'it is starting'}."]
        if self.last.mode == "mismatch":
            return [
                "The model does not describe the panel, so the board climbs instead. "
                "Unless part of the panel is shaded, it needs calibrating: pvpeak calibrate"
            ]
        return []

    def to_dict(self) -> dict[str, object]:
        seconds, joules = self._totals()
        return {
            "duration_s": seconds,
            "energy_j": joules,
            "mean_power_w": joules / seconds if seconds else 0.0,
            "highest_power_w": self._peak_w,
            "last": self.last.to_dict() if self.last else {},
            "warnings": self.warnings(),
        }

    def summary(self) -> str:
        seconds, joules = self._totals()
        return (
            f"Harvested {joules / 3600:.4g} Wh in {spoken_time(seconds)}: "
            f"{joules / max(seconds, 1e-3):.4g} W on average, and {self._peak_w:.4g} W at most."
        )

    def _totals(self) -> tuple[float, float]:
        return (self.last.time_s, self.last.energy_j) if self.last else (0.0, 0.0)

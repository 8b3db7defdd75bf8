"""What a run of tracking came to, in memory that does not grow with it."""

from pvpeak.device.monitoring.rows import Columns, Row, to_columns
from pvpeak.device.status import Status
from pvpeak.errors import Notice

_MOST_ROWS = 4000


class RunRecord:
    def __init__(self) -> None:
        self.last: Status | None = None
        self.highest_power_w = 0.0
        self._rows: list[Row] = []
        self._stride = 1  # keeps every so many, and doubles when the rows are full
        self._seen = 0

    @property
    def duration_s(self) -> float:
        return self.last.time_s if self.last else 0.0

    @property
    def energy_j(self) -> float:
        return self.last.energy_j if self.last else 0.0

    @property
    def mean_power_w(self) -> float:
        return self.energy_j / self.duration_s if self.duration_s else 0.0

    def add(self, status: Status, row: Row) -> None:
        self.last = status
        self.highest_power_w = max(self.highest_power_w, status.power_w)
        if self._seen % self._stride == 0:
            self._rows.append(row)
        if len(self._rows) > _MOST_ROWS:
            self._rows, self._stride = self._rows[::2], 2 * self._stride
        self._seen += 1

    def rows(self) -> list[Row]:
        """Return evenly spaced rows of the whole run. Another thread may call this."""
        return self._rows.copy()

    def columns(self) -> Columns:
        return to_columns(self._rows)

    def warnings(self) -> list[Notice]:
        if self.last is None:
            return []
        if self.last.state in ("waiting", "stopped"):
            reason = self.last.reason or "it is starting"
            return [Notice(f"The output is off: {reason}.", "output-off")]
        if self.last.mode == "mismatch":
            message = (
                "The model does not describe the panel, so the board climbs instead. "
                "Unless part of the panel is shaded, it needs calibrating: pvpeak calibrate"
            )
            return [Notice(message, "mismatch")]
        return []

    def to_dict(self) -> dict[str, object]:
        return {
            "duration_s": self.duration_s,
            "energy_j": self.energy_j,
            "mean_power_w": self.mean_power_w,
            "highest_power_w": self.highest_power_w,
            "last": self.last.to_dict() if self.last else {},
            "warnings": self.warnings(),
        }

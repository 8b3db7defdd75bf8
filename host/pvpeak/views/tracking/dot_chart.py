"""A chart of power in a terminal, in Braille characters of two by four dots."""

import numpy as np
from rich.text import Text

from pvpeak.models import Array

_BRAILLE = 0x2800
_DOT_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])
_MARGIN = 10


class DotChart:
    """Both axes begin at 0."""

    def __init__(self, width: int, rows: int, right: float, top_w: float) -> None:
        self.right = right
        self._top_w = top_w
        self._cells = np.zeros((rows, width - _MARGIN - 1), dtype=int)
        self._marked: tuple[int, int] | None = None

    def dots(self, x: Array, watts: Array) -> None:
        inside = x >= 0
        row, column = self._place(x[inside], watts[inside])
        np.bitwise_or.at(self._cells, (row // 4, column // 2), _DOT_BITS[row % 4, column % 2])

    def mark(self, x: float, watts: float) -> None:
        row, column = self._place(np.array([x]), np.array([watts]))
        self._marked = (int(row[0]) // 4, int(column[0]) // 2)

    def render(self, title: str, left: str, right: str) -> Text:
        rows, columns = self._cells.shape
        text = Text(f"{'':{_MARGIN}}{title}\n", no_wrap=True, overflow="crop")
        for row in range(rows):
            label = f"{self._top_w:g} W" if row == 0 else "0 W" if row == rows - 1 else ""
            text.append(f"{label:>{_MARGIN - 2}} │", "dim")
            line = "".join(chr(_BRAILLE + bits) if bits else " " for bits in self._cells[row])
            if self._marked and self._marked[0] == row:
                text.append(line[: self._marked[1]], "cyan")
                text.append("●", "bold yellow")
                line = line[self._marked[1] + 1 :]
            text.append(line, "cyan")
            text.append("\n")
        text.append(f"{'':{_MARGIN}}{left}{right:>{columns - len(left)}}", "dim")
        return text

    def _place(self, x: Array, watts: Array) -> tuple[np.ndarray, np.ndarray]:
        rows, columns = 4 * self._cells.shape[0], 2 * self._cells.shape[1]
        row = np.clip(np.rint((1 - watts / self._top_w) * (rows - 1)), 0, rows - 1)
        column = np.clip(np.rint(x / self.right * (columns - 1)), 0, columns - 1)
        return row.astype(int), column.astype(int)

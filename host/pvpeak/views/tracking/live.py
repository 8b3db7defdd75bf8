"""The live view of a tracking board, or plain lines where the output is no terminal."""

import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
from rich.console import Console, ConsoleOptions, RenderResult
from rich.live import Live
from rich.table import Table
from rich.text import Text

from pvpeak.device.fixed_model import FixedModel
from pvpeak.device.monitoring.present_curve import present_curve
from pvpeak.device.status import Status
from pvpeak.views.tracking.dot_chart import DotChart
from pvpeak.views.tracking.wording import mode_in_words, readings, reason_in_words, spoken_time

_OPTIONAL_ROW = ("probe", "load")  # parts that most boards lack
_LAYOUT: list[tuple[str, ...]] = [
    ("state", "panel"),
    ("limit", "battery"),
    ("light", "cells"),
    _OPTIONAL_ROW,
    ("energy", "last stop"),
]
_RECENT = 240  # statuses: a minute
_CURVE_ROWS, _POWER_ROWS, _LEAST_ROWS = 9, 4, 3
_TWO_COLUMNS = 76  # the narrowest terminal that has room for them
_FRAME_S = 0.1


@contextmanager
def show_live(quiet: bool) -> Iterator[Callable[[Status, FixedModel | None], None]]:
    """Yield a function that shows a status and its model. `quiet` spares standard output."""
    console = Console(stderr=quiet)
    if not console.is_terminal or console.is_dumb_terminal:
        yield _Lines(quiet).show
        return
    screen, drawn_s = Screen(), 0.0

    def show(status: Status, model: FixedModel | None) -> None:
        nonlocal drawn_s
        screen.add(status, model)
        if time.monotonic() - drawn_s >= _FRAME_S:  # a fast simulator outruns the terminal
            live.refresh()
            drawn_s = time.monotonic()

    with Live(
        screen, console=console, auto_refresh=False, redirect_stderr=sys.stderr.isatty()
    ) as live:
        yield show


class _Lines:
    """One line a second, and one at each change of state."""

    def __init__(self, to_error: bool) -> None:
        self._file = sys.stderr if to_error else sys.stdout
        self._last: object = None

    def show(self, status: Status, _: FixedModel | None) -> None:
        key = (int(status.time_s), status.state, status.limit, status.mode)
        if key != self._last:
            self._last = key
            fields = "  ".join(
                f"{name} {value}" for name, value in _fields(status).items() if value
            )
            print(f"{status.time_s:7.1f} s  {fields}", file=self._file, flush=True)


def _fields(status: Status) -> dict[str, str]:
    texts = readings(status)
    return {
        "panel": f"{texts.pop('panel')} {texts.pop('power')}".strip(),
        "state": f"{status.state} ({status.mode})",
        "limit": status.limit,
        **texts,
    }


class Screen:
    """The readings, and as much of the two charts as the terminal has room for."""

    def __init__(self) -> None:
        self._model: FixedModel | None = None
        self._recent: deque[Status] = deque(maxlen=_RECENT)

    def add(self, status: Status, model: FixedModel | None) -> None:
        self._model = model
        self._recent.append(status)

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        if not self._recent:
            return
        status, width = self._recent[-1], max(24, min(options.max_width, 100))
        table = _table(status, wide=width >= _TWO_COLUMNS)
        reason = Text(reason_in_words(status), "yellow")
        heading: list[Table | Text] = [table, reason] if status.reason else [table]
        yield from heading
        used = sum(len(console.render_lines(part, options.reset_height())) for part in heading)
        rows = console.height - used - 3  # a title, an axis and the cursor's line
        power_fits = rows >= 2 * _LEAST_ROWS + _POWER_ROWS
        if power_fits:
            rows -= _POWER_ROWS + 2
        if rows >= _LEAST_ROWS:
            yield self._curve(status, width, min(rows, _CURVE_ROWS))
        if power_fits:
            yield self._power(width)

    def _curve(self, status: Status, width: int, rows: int) -> Text:
        """The model's curve in this light where that is known, and else the recent points."""
        if curve := present_curve(self._model, status, points=8 * width):
            volts, amps = curve
            title, watts = "Power against voltage", volts * amps
        else:
            volts = np.array([row.voltage_v for row in self._recent])
            title, watts = "Recent points", np.array([row.power_w for row in self._recent])
        right_v = _above(max(float(volts.max()), status.voltage_v))
        chart = DotChart(width, rows, right_v, max(self._top_w(), _above(float(watts.max()))))
        chart.dots(volts, watts)
        chart.mark(status.voltage_v, status.power_w)
        return chart.render(title, "0 V", f"{chart.right:g} V")

    def _power(self, width: int) -> Text:
        now_s = self._recent[-1].time_s
        chart = DotChart(width, _POWER_ROWS, 60.0, self._top_w())
        times = np.array([60 + row.time_s - now_s for row in self._recent])
        chart.dots(times, np.array([row.power_w for row in self._recent]))
        return chart.render("Power in the last minute", "-60 s", "now")

    def _top_w(self) -> float:
        return _above(max(row.power_w for row in self._recent))


def _table(status: Status, wide: bool) -> Table:
    fields = _fields(status) | {"last stop": status.last_stop}
    fields["state"] = f"{status.state}, {mode_in_words(status)}"
    fields["energy"] += f" in {spoken_time(status.time_s)}"
    rows = [row for row in _LAYOUT if row != _OPTIONAL_ROW or any(fields[name] for name in row)]
    if not wide:
        rows = [(name,) for row in rows for name in row if fields[name]]
    table = Table.grid(padding=(0, 2))
    for row in rows:
        cells = [(Text(name, "dim"), Text(fields[name] or "-", "bold")) for name in row]
        table.add_row(*(cell for pair in cells for cell in pair))
    return table


def _above(value: float) -> float:
    """Return a round number above `value`, so that an axis does not twitch."""
    value = max(1.03 * value, 1e-3)
    decade = 10 ** np.floor(np.log10(value))
    return float(
        next(s * decade for s in (1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10) if s * decade >= value)
    )

"""The watchdog, which the loop feeds while it runs and a timer feeds at the REPL."""

from types import SimpleNamespace

import pytest

from pvpeak.sim.runtime.interpreter import Interpreter


class Board:
    PERIODIC = "periodic"

    def __init__(self, platform="rp2"):
        self.feeds, self.timer = 0, None

        def timer(number):
            self.number = number
            return SimpleNamespace(init=self._start, deinit=lambda: setattr(self, "timer", None))

        timer.PERIODIC = self.PERIODIC
        machine = SimpleNamespace(WDT=self._watchdog, Timer=timer)
        modules = {"machine": machine, "sys": SimpleNamespace(platform=platform)}
        self.watchdog = Interpreter(modules, {}).load("mppt.watchdog")

    def _watchdog(self, timeout):
        self.timeout_ms = timeout
        return SimpleNamespace(feed=lambda: setattr(self, "feeds", self.feeds + 1))

    def _start(self, **timer):
        self.timer = SimpleNamespace(**timer)


def test_at_the_repl_a_timer_feeds_it_four_times_in_its_four_seconds():
    board = Board()
    board.watchdog.idle()
    assert (board.timeout_ms, board.timer.period, board.timer.mode) == (4000, 1000, "periodic")
    board.timer.callback(None)
    assert board.feeds == 1


def test_no_timer_feeds_it_while_the_output_may_be_on():
    board = Board()
    board.watchdog.idle()
    board.watchdog.guard()
    assert (board.timer, board.feeds) == (None, 1)


@pytest.mark.parametrize(("platform", "number"), [("rp2", -1), ("esp32", 0)])
def test_takes_a_timer_that_the_port_has(platform, number):
    assert Board(platform).number == number

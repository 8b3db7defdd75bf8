"""The plot of a simulation."""

import numpy as np

from pvpeak.sim.faults import Fault
from pvpeak.sim.scoring.result import Simulation
from pvpeak.sim.scoring.score import Score, TraceRow
from pvpeak.views.scores import draw_simulation

NAMES = ("direct", "po", "dp-po", "inc-cond", "voc", "_a.py", "b.py")
# Two stretches of 10 s, in which 1 W of 20 is lost.
TRACE = [TraceRow(t, 19, 20, 16, 17, 500, 30, 12, 1 + (t > 10)) for t in range(1, 21)]


def drawn(names=NAMES, faults=()):
    runs = [Score(name, 0.95, 400, 380, 20, 1, 370, None, None, TRACE) for name in names]
    return draw_simulation(Simulation("sky", runs, list(faults), [], [])).axes


def look(line):
    return line.get_color(), line.get_linestyle(), line.get_marker()


def test_trackers_that_lie_on_each_other_differ_in_look_and_in_where_they_are_marked():
    lines = drawn()[0].lines[: len(NAMES)]
    assert len({look(line) for line in lines}) == len(NAMES)
    assert len({line.get_markevery() for line in lines}) == len(NAMES)
    assert look(drawn(["voc"])[0].lines[0]) == look(lines[NAMES.index("voc")])


def test_separate_runs_are_not_joined_and_their_losses_add_up():
    _, voltage, loss = drawn(["po"])
    true_peak, tracked = (line.get_ydata() for line in voltage.lines[:2])
    np.testing.assert_equal(true_peak, [17] * 10 + [np.nan] + [17] * 10)
    np.testing.assert_equal(tracked, [16] * 10 + [np.nan] + [16] * 10)
    assert loss.lines[0].get_ydata()[-1] == 20


def test_a_fault_is_named_once_and_marked_in_each_run():
    power = drawn(["po"], [Fault("dark", 2, 5)])[0]
    assert [(patch.get_x(), patch.get_width()) for patch in power.patches] == [(2, 3), (12, 3)]
    assert [text.get_text() for text in power.texts if text.get_text()] == ["dark"]

"""A tracker in a user's file."""

from pathlib import Path

from pvpeak.sim.rig import REFERENCE
from pvpeak.sim.scoring import with_tracker
from pvpeak.weather.skies import clouds

EXAMPLE = Path(__file__).parents[3] / "examples/my_tracker.py"
CLIMBER = """
from mppt.trackers.po import PerturbAndObserve

class Bolder(PerturbAndObserve):
    mode = "bolder"
    default_step = 150
"""


def test_the_example_harvests_over_99_percent(bench):
    board = bench(weather=clouds(0), files=with_tracker(REFERENCE, {}, str(EXAMPLE)))
    board.run(5)
    assert board.efficiency(150) > 0.99
    assert board.host.status().mode == "my-tracker"


def test_the_class_that_the_file_defines_is_used_and_not_one_that_it_imports(bench, tmp_path):
    (tmp_path / "bolder.py").write_text(CLIMBER)
    board = bench(files=with_tracker(REFERENCE, {}, str(tmp_path / "bolder.py")))
    assert board.host.status().mode == "bolder"

"""The trackers' names, and reading a user's tracker."""

import pytest

from pvpeak.device.trackers import OWN, read_own_tracker, tracker_names
from pvpeak.errors import InputError
from tests.bench import firmware_module

SOURCE = "from mppt.trackers.tracker import Tracker\n\nclass Mine(Tracker):\n    pass  # µ\n"


def test_the_names_are_the_firmwares():
    assert {*tracker_names(), OWN} == set(firmware_module("mppt.trackers").TRACKERS)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_any_editor_reaches_the_board_as_plain_utf_8(tmp_path, encoding):
    (tmp_path / "mine.py").write_bytes(SOURCE.replace("\n", "\r\n").encode(encoding))
    assert read_own_tracker(tmp_path / "mine.py") == SOURCE.encode()


@pytest.mark.parametrize(
    ("source", "code"),
    [
        ("x = 1\n", "tracker-class"),
        (SOURCE + "class Other(Mine):\n    pass\n", "tracker-class"),
        (SOURCE + "def f(:\n", "tracker-syntax"),
        (SOURCE + "#" * 20_000, "tracker-file"),
    ],
    ids=["no tracker", "two", "syntax", "too large"],
)
def test_a_file_that_a_board_could_not_run_is_refused(tmp_path, source, code):
    (tmp_path / "mine.py").write_text(source, "utf-8")
    with pytest.raises(InputError, match=r"mine\.py") as refusal:
        read_own_tracker(tmp_path / "mine.py")
    assert refusal.value.code == code

"""The stored model and settings survive a power cut, and damage is noticed."""

import pytest

from pvpeak.errors import DeviceError
from pvpeak.sim.rig import REFERENCE, RIGS
from tests.bench import calibrated
from tests.firmware.host.fakes import MODEL, Unit, sealed, stored

CHARGER = RIGS["charger"]

# As the first release wrote it. Every later release must read it.
FORMAT_1 = (
    b'pvpeak-settings 1 6d865349\n{"model": {"unit": 323, "ua": 610217, "knee": 52731, "knee2": 0, '
    b'"ratio": 0, "series": 607, "leak": 287, "gap": 147369, "temp": 3172, "sun": 800, '
    b'"alpha": 500}, "tracker": "direct", "step": 0, "period": 0, "points": {}, "battery": null}'
)


def held(board):
    return board.host.hello().storage, board.host.settings(), board.host.model()


def test_reads_format_1(bench):
    storage, settings, model = held(bench(RIGS["cell"], files={"settings.dat": FORMAT_1}))
    assert (storage, settings["tracker"], model.ua, model.sun) == ("ok", "direct", 610217, 800)


@pytest.mark.parametrize("atomic_rename", [True, False], ids=["littlefs", "FAT"])
@pytest.mark.parametrize(
    ("files", "command"),
    [
        (stored(model=MODEL), "set tracker=po absorption_mv=14100"),
        (stored(model=MODEL), "trim battery_v=15000"),
        (stored(points={"charge_ma": 500}), "defaults"),
        ({"settings.dat": b"damaged"}, "set charge_ma=500"),
        ({}, "hold"),
        ({"hold.dat": sealed("hold", {"held": False})}, "hold"),
        ({"hold.dat": sealed("hold", {"held": True})}, "release"),
    ],
)
def test_a_power_cut_at_any_step_of_any_save_leaves_the_old_or_the_new(
    files, command, atomic_rename
):
    def state(unit):
        shown = [unit.ask(question) for question in ("settings", "model", "trims", "stored")]
        return shown, unit.controller.stopped

    whole, flashes = Unit(files), []
    whole.flash.atomic_rename = atomic_rename
    old = state(whole)
    whole.flash.before_step = lambda: flashes.append(dict(whole.flash.files))
    whole.ask(command)
    outcomes = [[old, state(whole)].index(state(Unit(flash))) for flash in flashes]
    assert (outcomes[0], outcomes[-1], outcomes) == (0, 1, sorted(outcomes))


def test_the_host_finishes_a_change_through_a_power_cut(bench):
    board = bench(REFERENCE, None, "power-cut-in-save")
    board.host.change({"tracker": "voc"})
    assert (board.boots, board.host.settings()["tracker"]) == (2, "voc")


def damaged(content):
    flipped = [
        content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :] for at in (3, 16, 20, 60, -2)
    ]
    return [b"", b"\xff" * 300, content[:-1], content[:40], content * 30, *flipped[:4]]


@pytest.mark.parametrize("index", range(9))
def test_a_damaged_file_is_reported_and_the_board_climbs(bench, index):
    board = bench(files={"settings.dat": damaged(calibrated(REFERENCE)["settings.dat"])[index]})
    assert held(board)[::2] == ("damaged", None)
    board.run(20)
    assert board.efficiency(10) > 0.99


def test_a_charger_with_damaged_settings_stays_off_until_they_are_given_again(bench):
    board = bench(CHARGER, files={"settings.dat": b"pvpeak-settings 1 0\n{}"})
    assert not any(plant.switching for plant in board.each_step(5))
    assert board.host.status().limit == "settings"
    board.host.change({"tracker": "po"})
    board.host.reboot()
    assert not any(plant.switching for plant in board.each_step(3))
    board.host.change({"absorption_mv": 14100, "float_mv": 13500, "charge_ma": 3000})
    board.run(5)
    assert (board.host.status().state, board.host.hello().storage) == ("bulk", "ok")


def test_the_output_is_off_while_flash_is_written(bench):
    board, switching = bench(), []
    board.run(5)
    board.flash.before_step = lambda: switching.append(board.plant.switching)
    board.host.change({"tracker": "po"})
    assert set(switching) == {False}


def test_a_full_flash_is_reported_and_changes_nothing(bench):
    def full():
        raise OSError(28, "ENOSPC")

    board = bench()
    before = held(board)
    board.flash.before_step = full
    with pytest.raises(DeviceError, match="full"):
        board.host.change({"tracker": "po"})
    assert held(board) == before

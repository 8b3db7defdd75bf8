"""A record is replaced whole or not at all, and damage is never taken for absence."""

import errno

import pytest

from pvpeak.sim.runtime.flash import Flash
from pvpeak.sim.runtime.interpreter import Interpreter
from tests.firmware.host.fakes import sealed

OLD, NEW = {"n": 1}, {"n": 2}


def storage_on(flash):
    return Interpreter(flash.modules(), {"open": flash.open}).load("mppt.host.storage")


def failing(code):
    def fail(*_):
        raise OSError(code, "failed")

    return fail


def test_a_record_is_written_in_the_documented_format():
    flash = Flash({})
    storage_on(flash).save("days", OLD)
    storage_on(flash).save_bytes("raw", b"\n\xff")
    storage_on(flash).save("later", NEW, 3)
    assert flash.files == {
        "days.dat": sealed("days", OLD),
        "raw.dat": sealed("raw", b"\n\xff"),
        "later.dat": sealed("later", NEW, 3),
    }


def test_a_record_reads_back_and_a_missing_one_is_none():
    storage = storage_on(Flash({"a.dat": sealed("a", OLD), "b.dat": sealed("b", NEW, 2)}))
    assert (storage.load("a"), storage.load("b", 2), storage.load("c")) == (OLD, NEW, None)
    assert storage.load_bytes("a") == b'{"n": 1}'


@pytest.mark.parametrize(
    "content",
    [
        b"",
        sealed("a", OLD)[:-1],
        sealed("a", OLD).replace(b": 1", b": 3"),
        sealed("a", OLD, version=0),
        sealed("a", OLD, version=2),
        sealed("b", OLD),
        sealed("a", b"{not JSON"),
        sealed("a", [1]),
    ],
)
def test_a_record_that_cannot_be_trusted_is_damaged(content):
    storage = storage_on(Flash({"a.dat": content, "a.new": sealed("a", NEW)}))
    with pytest.raises(storage.Damaged):
        storage.load("a")


@pytest.mark.parametrize("code", [errno.EPERM, errno.EIO])
def test_an_unreadable_record_is_damaged_and_not_missing(code):
    flash = Flash({"a.dat": sealed("a", OLD)})
    flash.open = failing(code)
    storage = storage_on(flash)
    with pytest.raises(storage.Damaged):
        storage.load("a")


def test_a_file_of_up_to_8192_bytes_is_read_and_a_longer_one_is_not():
    room = 8192 - len(sealed("a", b""))
    files = {"a.dat": sealed("a", bytes(room)), "b.dat": sealed("b", bytes(room + 1))}
    storage = storage_on(Flash(files))
    assert storage.load_bytes("a") == bytes(room)
    with pytest.raises(storage.Damaged):
        storage.load_bytes("b")


def test_a_draft_that_does_not_read_back_does_not_replace_the_record():
    flash = Flash({"a.dat": sealed("a", OLD)})

    def spoil():
        if flash.files.get("a.new") == b"pvp":
            flash.files["a.new"] = b"xxx"

    flash.before_step = spoil
    with pytest.raises(OSError, match=str(errno.EIO)):
        storage_on(flash).save("a", NEW)
    assert flash.files["a.dat"] == sealed("a", OLD)


def test_a_whole_draft_with_no_record_becomes_the_record():
    flash = Flash({"a.new": sealed("a", NEW)})
    assert storage_on(flash).load("a") == NEW
    assert flash.files == {"a.dat": sealed("a", NEW)}


def outcomes_of_power_cuts(files, act, atomic_rename):
    """Return what the next boot finds, for a cut at each step."""
    flash, moments = Flash(dict(files)), []
    flash.atomic_rename = atomic_rename
    flash.before_step = lambda: moments.append(dict(flash.files))
    act(storage_on(flash))
    return [storage_on(Flash(moment)).load("a") for moment in [*moments, flash.files]]


@pytest.mark.parametrize("atomic_rename", [True, False], ids=["littlefs", "FAT"])
@pytest.mark.parametrize("old", [None, OLD])
def test_a_power_cut_at_any_step_of_a_save_leaves_the_old_or_the_new(old, atomic_rename):
    files = {"a.dat": sealed("a", old)} if old else {}
    outcomes = outcomes_of_power_cuts(files, lambda storage: storage.save("a", NEW), atomic_rename)
    order = [[old, NEW].index(outcome) for outcome in outcomes]
    assert (order[0], order[-1], order) == (0, 1, sorted(order))


def test_a_power_cut_during_a_removal_never_brings_a_draft_to_life():
    files = {"a.dat": sealed("a", OLD), "a.new": sealed("a", NEW)}
    outcomes = outcomes_of_power_cuts(files, lambda storage: storage.remove("a"), True)
    assert outcomes == [OLD, OLD, None]


@pytest.mark.parametrize("code", [errno.EPERM, errno.EIO])
def test_removing_what_is_not_there_is_no_error_but_a_failure_is(code):
    flash = Flash({})
    storage_on(flash).remove("a")
    flash.remove = failing(code)
    with pytest.raises(OSError, match="failed"):
        storage_on(flash).remove("a")

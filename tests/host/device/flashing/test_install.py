"""Installing onto the real MicroPython interpreter, whose working folder stands for the flash."""

import json
import shutil
import subprocess
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from mpremote.transport import Transport, TransportError, TransportExecError

from pvpeak.device.flashing import bundle
from pvpeak.device.flashing.bundle import Runtime, manifest
from pvpeak.device.flashing.install import install
from pvpeak.device.flashing.repl import Repl, failures_explained
from pvpeak.device.profiles.profile_file import load_profile
from pvpeak.errors import DeviceError, InputError
from tests import interpreters

MICROPYTHON = interpreters.executable(interpreters.VERSIONS[-1])
pytestmark = pytest.mark.skipif(not MICROPYTHON.exists(), reason="python -m tests.interpreters")
RELEASED = Path(__file__).parents[3] / "releases" / "3cb096e" / "interface.json"

# As a Pico reports itself: .mpy version 6.3, armv6m.
PICO = Runtime("Raspberry Pi Pico with RP2040", (1, 28, 0), 4870)
OLDER_PICO = replace(PICO, version=(1, 22, 2), mpy=4614)
ESP32 = Runtime("Generic ESP32 module with ESP32", (1, 25, 0), 11014)
EXECUTOR = """
import sys
names = {}
while line := sys.stdin.readline():
    try:
        exec(eval(line), names)
        print('\\x04')
    except Exception as error:
        print('\\x04' + repr(error))
"""


class PipeTransport(Transport):
    """mpremote's own file operations, over a pipe. `tamper` sees each piece of code first."""

    def __init__(self, process, tamper):
        self.process, self.tamper = process, tamper

    def exec(self, command):
        self.process.stdin.write(f"{self.tamper(command)!r}\n".encode())
        self.process.stdin.flush()
        answer = b""
        while b"\x04" not in answer:
            answer += self.process.stdout.readline()
        output, error = answer.split(b"\x04")
        if error.strip():
            raise TransportExecError(output, error.decode())
        return output

    def eval(self, expression):
        return Repl(self).evaluate(expression)


@pytest.fixture(autouse=True, scope="module")
def compile_each_file_once():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bundle, "compile_module", cache(bundle.compile_module))
        yield


@pytest.fixture
def root(tmp_path):
    (tmp_path / "board").mkdir()
    return tmp_path / "board"


@pytest.fixture
def flash(root):
    def run(board=None, runtime=PICO, force=False, tamper=lambda code: code, tracker=None):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with (
            subprocess.Popen([MICROPYTHON, "-c", EXECUTOR], cwd=root, **pipes) as process,
            failures_explained(),
        ):
            repl = Repl(PipeTransport(process, tamper))
            return install(repl, runtime, board and load_profile(board), force, tracker=tracker)

    return run


def files(root):
    return {p.relative_to(root).as_posix(): p.read_bytes() for p in root.rglob("*") if p.is_file()}


def put(root, name, content):
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    (root / name).write_bytes(content)


def test_a_bare_board_gets_compiled_modules_and_its_chips_profile(flash, root):
    result = flash()
    modules = {path[:-3] + ".mpy" for path in manifest() if path.startswith("lib/")}
    assert set(files(root)) == {"boot.py", "main.py", "profile.json", *modules}
    assert (result.board, result.architecture, result.compiled) == ("pico", "armv6m", True)
    assert json.loads((root / "profile.json").read_text())["stage"]["pwm_pin"] == 16


def test_a_second_run_writes_nothing(flash):
    flash()
    assert flash().files_written == 0


def test_another_mpy_version_gets_source_which_an_upgrade_then_clears_away(flash, root):
    assert not flash(runtime=OLDER_PICO).compiled
    assert set(files(root)) == {"profile.json", *manifest()}
    assert flash().compiled
    assert not list(root.glob("lib/**/*.py"))


def test_the_model_the_profile_and_other_files_outlive_an_upgrade(flash, root):
    flash("pico-buck-charger", runtime=OLDER_PICO)
    put(root, "settings.dat", b"model")
    put(root, "lib/display.py", b"import framebuf")
    before = files(root)
    assert flash().board == "pico-buck-charger"
    for name in ("settings.dat", "profile.json", "lib/display.py"):
        assert files(root)[name] == before[name]


@pytest.mark.parametrize("suffix", [".py", ".mpy"])
def test_an_upgrade_from_the_first_release_leaves_no_stale_file_or_folder(flash, root, suffix):
    flash()
    fresh = sorted(root.rglob("*"))
    shutil.rmtree(root / "lib")
    for path in json.loads(RELEASED.read_text())["firmware_files"]:
        if path.startswith("lib/"):
            put(root, path.removesuffix(".py") + suffix, b"old")
    put(root, "lib/mppt/app/deep/gone.mpy", b"a folder here would be imported in place of app.mpy")
    flash()
    assert sorted(root.rglob("*")) == fresh


def test_a_users_tracker_is_installed_replaced_and_otherwise_kept(flash, root):
    flash(tracker=b"first")
    assert flash(tracker=b"first").files_written == 0
    flash(tracker=b"second")
    flash()
    assert files(root)["own_tracker.py"] == b"second"


def test_an_untested_micropython_gets_a_warning(flash):
    assert flash().warnings == []
    (warning,) = flash(runtime=replace(PICO, version=(1, 27, 0))).warnings
    assert warning.code == "untested-micropython"


def test_an_inverted_stage_is_refused_on_an_esp32_that_cannot_hold_it_off(flash, root):
    profile = load_profile("esp32")
    inverted = replace(profile, stage=replace(profile.stage, inverted=True))
    put(root, "profile.json", json.dumps(inverted.to_board()).encode())
    with pytest.raises(DeviceError, match="inverted"):
        flash(runtime=ESP32)
    assert list(files(root)) == ["profile.json"]
    assert flash(runtime=replace(ESP32, version=(1, 26, 0))).board == "esp32"


@pytest.mark.parametrize("name", ["main.py", "boot.py", "profile.json", "mppt.py", "lib/mppt/a.py"])
def test_someone_elses_file_is_left_alone_or_with_force_kept_under_another_name(flash, root, name):
    put(root, name, b"import mppt")
    with pytest.raises(InputError, match="--force"):
        flash("pico")
    assert files(root) == {name: b"import mppt"}
    ((old, new),) = flash("pico", force=True).set_aside.items()
    assert files(root)[name.replace(old, new)] == b"import mppt"


def test_an_edited_main_is_the_users_and_an_earlier_backup_is_not_overwritten(flash, root):
    flash()
    edited = b"import display\n" + (root / "main.py").read_bytes()
    put(root, "main.py", edited)
    put(root, "main.py.bak", b"earlier")
    assert flash(force=True).set_aside == {"main.py": "main.py.2.bak"}
    assert (files(root)["main.py.2.bak"], files(root)["main.py.bak"]) == (edited, b"earlier")


def test_the_boot_file_of_a_fresh_esp32_needs_no_force(flash, root):
    put(root, "boot.py", b"# Runs at boot\r\n#import webrepl\r\n\r\n")
    result = flash(runtime=ESP32)
    assert (result.board, result.architecture, result.set_aside) == ("esp32", "xtensawin", {})


def test_what_mip_installed_needs_no_force(flash, root):
    for path, source in manifest().items():
        put(root, path, source.read_bytes())
    assert flash().set_aside == {}


@pytest.mark.parametrize("stored", [b"\xff\xfe{", b'{"format": 99, "name": "x", "stage": {}}'])
def test_an_unreadable_profile_is_never_replaced_by_a_guess(flash, root, stored):
    put(root, "profile.json", stored)
    with pytest.raises(InputError, match="--board"):
        flash(force=True)
    assert files(root) == {"profile.json": stored}


@pytest.mark.parametrize("share", [0.1, 0.25, 0.6, 0.995])
def test_an_interrupted_upgrade_never_runs_a_mixture_and_can_be_finished(flash, root, share):
    sent = []
    flash(runtime=OLDER_PICO)
    old = files(root)
    flash(tamper=lambda code: sent.append(code) or code)
    new = files(root)
    shutil.rmtree(root / "lib")
    for name, content in old.items():
        put(root, name, content)
    allowed = iter(range(int(share * len(sent))))

    def pull_the_cable(code):
        if next(allowed, None) is None:
            raise TransportError("timeout")
        return code

    with pytest.raises(DeviceError, match="run pvpeak flash again"):
        flash(tamper=pull_the_cable)
    assert files(root) == old or "main.py" not in files(root)
    flash()
    assert files(root) == new


def test_a_file_damaged_on_the_way_is_not_installed(flash, root):
    with pytest.raises(DeviceError, match=r"profile\.json was damaged"):
        flash(tamper=lambda code: code.replace("add(b'eyJm", "add(b'eyJn"))  # {"f becomes {"g
    assert not (root / "profile.json").exists()


def test_a_full_flash_is_named(flash):
    with pytest.raises(DeviceError, match="flash is full"):
        flash(tamper=lambda code: "raise OSError(28)" if code.startswith("add(") else code)


@pytest.mark.parametrize(
    ("board", "runtime", "message"),
    [
        ("esp32", PICO, "is for an ESP32, but the board has an RP2040. Use --board pico"),
        (None, replace(PICO, version=(1, 19, 1)), "too old.*BOOTSEL.*download/RPI_PICO/"),
        (None, Runtime("ESP32C3 module with ESP32C3", (1, 23, 0), 774), "native.*write-flash 0 "),
        (None, replace(ESP32, mpy=ESP32.mpy - 256), "compiles the firmware's arithmetic wrongly"),
        (None, replace(PICO, machine="PYBv1.1 with STM32F405RG"), "needs one of: RP2040"),
    ],
)
def test_a_board_that_cannot_run_it_is_left_untouched(flash, root, board, runtime, message):
    with pytest.raises((InputError, DeviceError), match=message):
        flash(board, runtime)
    assert files(root) == {}

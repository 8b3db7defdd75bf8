"""Putting the firmware and a profile on a board, in an order that is safe to interrupt."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from pvpeak.device.flashing.bundle import (
    BOOT,
    MAIN,
    PACKAGE,
    SCRIPTS,
    Runtime,
    is_own_script,
    modules_for,
    sealed_script,
)
from pvpeak.device.flashing.repl import Repl, digest
from pvpeak.device.flashing.versions import check_faults, check_runtime
from pvpeak.device.profiles.chips import CHIPS
from pvpeak.device.profiles.profile import PROFILE_FORMAT, Profile
from pvpeak.device.profiles.profile_file import load_profile
from pvpeak.device.trackers import OWN_FILE
from pvpeak.errors import InputError, Notice

PROFILE = "profile.json"
# The root folder is searched before lib/, so these would be imported in the firmware's place.
_SHADOWS = ("mppt", "mppt.py", "mppt.mpy")


@dataclass(frozen=True)
class Installation:
    board: str
    micropython: str
    architecture: str
    compiled: bool
    files_written: int
    set_aside: dict[str, str]  # other people's files, and their new names
    warnings: list[Notice]


def install(
    repl: Repl,
    runtime: Runtime,
    profile: Profile | None,
    force: bool = False,
    progress: Callable[[str], None] = lambda _: None,
    tracker: bytes | None = None,
) -> Installation:
    """Make a board's files current. Without `profile`, it keeps its own, or gets its chip's.

    `tracker` is the source of a user's own tracker. Without it, one that is there stays.
    """
    chip = check_runtime(runtime, profile)
    modules = modules_for(runtime)
    repl.prepare()
    stored = repl.read(PROFILE)
    board, profile_json = _choose_profile(profile, stored, chip)
    compiled = all(path.endswith(".mpy") for path in modules)
    warnings = check_faults(runtime, chip, _is_inverted(profile_json), compiled)
    set_aside = _clear_the_way(repl, _foreign_files(repl, stored), force)

    # boot.py comes first, so that the pins are made safe by whichever profile is there.
    wanted = {
        BOOT: sealed_script(BOOT),
        PROFILE: profile_json,
        **modules,
        **({} if tracker is None else {OWN_FILE: tracker}),
        MAIN: sealed_script(MAIN),
    }
    return Installation(
        board=board,
        micropython=runtime.release,
        architecture=str(runtime.architecture),
        compiled=compiled,
        files_written=_update(repl, wanted, progress),
        set_aside=set_aside,
        warnings=warnings,
    )


def _update(repl: Repl, wanted: dict[str, bytes], progress: Callable[[str], None]) -> int:
    """Write what differs, remove what the firmware no longer has, and return how many it wrote."""
    tops = [PACKAGE, *(path for path in wanted if not path.startswith(PACKAGE))]
    present = {path: found for top in tops for path, found in repl.digests(top).items()}
    stale = [path for path in present if path not in wanted]
    changed = [path for path in wanted if present.get(path) != digest(wanted[path])]
    if (stale or changed) and MAIN in present:
        # With no main.py until the very end, a mixture of two releases never drives the stage.
        repl.remove(MAIN)
        changed = [path for path in changed if path != MAIN] + [MAIN]
    for path in stale:
        repl.remove(path)
    repl.prune(PACKAGE)  # even an empty folder would be imported in place of a module of its name
    for number, path in enumerate(changed, 1):
        progress(f"Writing {path} ({number} of {len(changed)})")
        repl.write(path, wanted[path])
    return len(changed)


def _is_inverted(profile_json: bytes) -> bool:
    stage = json.loads(profile_json)["stage"]
    return isinstance(stage, dict) and bool(stage.get("inverted"))


def _parse_profile(stored: bytes | None) -> dict[str, object] | None:
    """Return a board's profile.json, if it is a pvpeak profile of any format."""
    try:
        content = json.loads(stored or b"")
    except ValueError:
        return None
    is_ours = isinstance(content, dict) and {"format", "name", "stage"} <= content.keys()
    return content if is_ours else None


def _choose_profile(given: Profile | None, stored: bytes | None, chip: str) -> tuple[str, bytes]:
    if given or stored is None:
        profile = given or load_profile(CHIPS[chip].board)
        return profile.name, json.dumps(profile.to_board()).encode()
    # Something may be wired to this board, and the starter profile would drive it wrongly.
    kept = _parse_profile(stored)
    if kept is None or kept["format"] != PROFILE_FORMAT:
        raise InputError(
            f"The board has a {PROFILE} that this pvpeak cannot read. Say how it is wired: "
            f"--board {CHIPS[chip].board} for the starter load, or --board FILE.toml."
        )
    return str(kept["name"]), stored


def _foreign_files(repl: Repl, stored_profile: bytes | None) -> list[str]:
    """Return what is in the firmware's way, and is not the firmware's to replace."""
    scripts = {name: repl.read(name) or b"" for name in SCRIPTS}
    own = [name for name, content in scripts.items() if is_own_script(name, content)]
    foreign = [name for name in SCRIPTS if name not in own and _has_code(scripts[name])]
    if stored_profile is not None and _parse_profile(stored_profile) is None:
        foreign.append(PROFILE)
    packages = _SHADOWS if own else (*_SHADOWS, PACKAGE)
    return foreign + [path for path in packages if repl.digests(path)]


def _has_code(script: bytes) -> bool:
    """A fresh ESP32 comes with a boot.py of comments only."""
    return any(line.strip()[:1] not in (b"", b"#") for line in script.splitlines())


def _clear_the_way(repl: Repl, foreign: list[str], force: bool) -> dict[str, str]:
    if foreign and not force:
        raise InputError(
            f"The board has its own {' and '.join(foreign)}, which pvpeak did not put there. "
            "Nothing was changed. Add --force to go on: each is then kept, renamed to end in .bak."
        )
    set_aside = {}
    for path in foreign:
        names = (f"{path}.bak" if n == 1 else f"{path}.{n}.bak" for n in count(1))
        set_aside[path] = next(name for name in names if not repl.digests(name))
        repl.rename(path, set_aside[path])
    return set_aside

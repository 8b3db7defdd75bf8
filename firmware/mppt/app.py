"""Put the firmware together from the board profile, and run its loop."""

import gc
import json

import micropython
from micropython import const

from mppt import loop, watchdog
from mppt.controller import Controller
from mppt.drivers import STAGES
from mppt.drivers.sensors.bus import Sensors
from mppt.host.commands import Commands
from mppt.host.link import Link
from mppt.host.part import Parts
from mppt.host.settings import Settings
from mppt.lazy import lazy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mppt.drivers.stages.stage import Stage

_PROFILE_FORMAT = const(1)

# Each is called with the `Parts`, and returns a `Part`, or None if this board has no use for it.
_PARTS = (
    lazy("host.telemetry", "Telemetry"),
    lazy("host.controls", "Controls"),
    lazy("trackers.direct.own_model", "OwnModel"),
    lazy("history.recorder", "Recorder"),
    lazy("host.wifi", "Wifi"),
)


def main() -> None:
    try:
        profile = read_profile()
        stage = STAGES[profile["stage"]["kind"]](profile["stage"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        print("pvpeak: profile.json is missing or damaged; run pvpeak flash:", repr(error))
        return
    try:
        watchdog.guard()
        _run(build(profile, stage))
    except KeyboardInterrupt:
        watchdog.idle()
    finally:
        # After any other exception nothing feeds the watchdog, so the board restarts.
        stage.release()
        micropython.kbd_intr(3)
    print("pvpeak: stopped with the output off; Ctrl-D starts it again")


def read_profile() -> dict[str, Any]:
    with open("profile.json") as file:
        profile: dict[str, Any] = json.load(file)
    if profile["format"] != _PROFILE_FORMAT:
        raise ValueError("unknown format")
    return profile


def build(profile: dict[str, Any], stage: Stage) -> Parts:
    controller = Controller(profile, Sensors(profile), stage)
    parts = Parts(profile, controller, Settings(profile, controller), Commands(controller))
    for build_part in _PARTS:
        part = build_part(parts)
        if part is not None:
            parts.built.append(part)
        watchdog.feed()  # a board that compiles its own files is slow to import them
    return parts


def _run(parts: Parts) -> None:
    tasks: list[Any] = [Link(parts.commands)] + parts.controller.tasks
    tasks += [part for part in parts.built if hasattr(part, "poll")]
    gc.collect()  # what the imports left, while the output is still off
    # The link reads Ctrl-C itself, to tell it from line noise.
    micropython.kbd_intr(-1)
    try:
        loop.run(parts.controller, tasks)
    except KeyboardInterrupt:
        parts.shut_down()
        raise
    finally:
        parts.controller.release()

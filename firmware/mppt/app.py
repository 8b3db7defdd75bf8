"""Put the firmware together from the board profile, and run its loop."""

import json
from time import sleep_ms, ticks_add, ticks_diff, ticks_ms

import micropython
from micropython import const

from mppt import watchdog
from mppt.controller import Controller
from mppt.drivers import STAGES
from mppt.drivers.sensors.bus import Sensors
from mppt.host.commands import Commands
from mppt.host.link import Link
from mppt.host.settings import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PROFILE_FORMAT = const(1)
_PERIOD_MS = const(50)
_SWEEP_PERIOD_MS = const(25)  # a sweep races the clouds
_CONVERSION_MS = const(11)


def main() -> None:
    try:
        profile = read_profile()
        stage = STAGES[profile["stage"]["kind"]](profile["stage"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        print("pvpeak: profile.json is missing or damaged; run pvpeak flash:", repr(error))
        return
    try:
        watchdog.guard()
        controller = Controller(profile, Sensors(profile), stage)
        link = Link(Commands(profile, controller, Settings(profile)).answer)
        # The link reads Ctrl-C itself, to tell it from line noise.
        micropython.kbd_intr(-1)
        _loop(controller, link)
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


def _loop(controller: Controller, link: Link) -> None:
    """Convert at the end of each period, when the last duty has had the longest to settle."""
    due = ticks_ms()
    while True:
        due = ticks_add(due, _SWEEP_PERIOD_MS if controller.sweep.running else _PERIOD_MS)
        link.serve(due)
        now = ticks_ms()
        if ticks_diff(now, due) > _CONVERSION_MS:
            due = now  # after a stall, do not race to catch up
        controller.sensors.trigger()
        sleep_ms(_CONVERSION_MS)
        controller.step()
        watchdog.feed()

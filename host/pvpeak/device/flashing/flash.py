"""Flashing from end to end: find the board, install, restart, and hear the firmware answer."""

import time
from collections.abc import Callable

from pvpeak.device.client import connect
from pvpeak.device.flashing.install import Installation, install
from pvpeak.device.flashing.repl import NoReplError, open_repl
from pvpeak.device.link import Link
from pvpeak.device.ports import close_port, find_port, is_simulated, open_port
from pvpeak.device.profiles.chips import CHIPS
from pvpeak.device.profiles.profile import Profile
from pvpeak.device.trackers import OWN
from pvpeak.errors import DeviceError, InputError, PvpeakError
from pvpeak.version import __version__

_RESTART_TIMEOUTS = 15  # how many of the link's timeouts a restart may take
_RETRY_S = 1.0


def flash(
    port: str | None,
    profile: Profile | None,
    force: bool,
    progress: Callable[[str], None],
    tracker: bytes | None = None,
) -> Installation:
    """`tracker` is the source of a user's own tracker, which the board is then set to use."""
    if is_simulated(port):
        raise InputError(
            "The simulated board already runs this firmware, and needs no flashing. "
            "Go on with: pvpeak track --calibrate --port sim://"
        )
    try:
        port = port or find_port()
    except DeviceError as error:
        raise DeviceError(
            f"{error}\nA Pico shows no port until it has MicroPython. {_next_step(profile)}"
        ) from error
    close_port(open_port(port))  # mpremote does not say why a port will not open
    try:
        with open_repl(port) as repl:
            try:
                installation = install(repl, repl.runtime(), profile, force, progress, tracker)
            except PvpeakError:
                repl.reset()  # if nothing was changed, the board goes back to its work
                raise
            repl.reset()
    except NoReplError as error:
        raise DeviceError(
            f"{error} If the board has MicroPython, reset it and try again. {_next_step(profile)}"
        ) from error
    progress("Restarting the board")
    await_firmware(port)
    if tracker is not None:
        with connect(port) as board:
            board.change({"tracker": OWN})
    return installation


def _next_step(profile: Profile | None) -> str:
    chips = [CHIPS[profile.chip]] if profile else CHIPS.values()
    steps = "".join(f"\n  {chip.board}: {chip.how_to_install_micropython}" for chip in chips)
    return f"To install MicroPython:{steps}"


def await_firmware(port: str) -> None:
    """Wait for a restarting board until this version of the firmware answers."""
    deadline = time.monotonic() + _RESTART_TIMEOUTS * Link.reply_timeout_s
    while True:
        time.sleep(_RETRY_S)  # a USB port goes away while its board restarts
        try:
            with connect(port) as board:
                version = board.hello().version
            break
        except DeviceError as error:
            if time.monotonic() > deadline:
                raise DeviceError(
                    "The files are installed and verified, but the firmware has not answered "
                    f"since the restart. Plug the board in afresh, and run pvpeak doctor. ({error})"
                ) from error
    if version != __version__:
        raise DeviceError(
            f"Firmware {__version__} is installed, but {version} answers. "
            "Install the official MicroPython image: this one may have a firmware frozen in."
        )

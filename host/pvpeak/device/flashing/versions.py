"""Which MicroPython can run the firmware, and the faults of particular versions."""

from pvpeak.device.flashing.bundle import Runtime
from pvpeak.device.profiles.chips import CHIPS, identify_chip
from pvpeak.device.profiles.profile import Profile
from pvpeak.errors import DeviceError, InputError, Notice

_OLDEST_ACCEPTED = (1, 22)
_OLDEST_TESTED = (1, 28)
_FIRST_CLEAN_ESP32_PWM = (1, 26)
_WRONG_NATIVE_CODE = ((1, 24), (1, 25))  # from the board's own compiler, on these architectures:
_AFFECTED_ARCHITECTURES = ("xtensawin", "rv32imc")


def check_runtime(runtime: Runtime, profile: Profile | None) -> str:
    """Return the board's chip, if the firmware and the profile can run on it."""
    chip = identify_chip(runtime.machine)
    if chip is None:
        titles = ", ".join(known.title for known in CHIPS.values())
        raise DeviceError(
            f"The board calls itself {runtime.machine!r}. The firmware needs one of: {titles}."
        )
    if profile and profile.chip != chip:
        raise InputError(
            f"The profile {profile.name} is for an {CHIPS[profile.chip].title}, but the board has "
            f"an {CHIPS[chip].title}. Use --board {CHIPS[chip].board}, or a profile for that chip."
        )
    if runtime.version < _OLDEST_ACCEPTED:
        raise _unfit(runtime, chip, "is too old")
    if runtime.architecture is None:
        raise _unfit(runtime, chip, "was built without native code")
    return chip


def check_faults(runtime: Runtime, chip: str, inverted: bool, compiled: bool) -> list[Notice]:
    """Refuse a version whose known faults would strike, and warn of one that is not tested."""
    if inverted and chip.startswith("esp32") and runtime.version < _FIRST_CLEAN_ESP32_PWM:
        raise _unfit(runtime, chip, "cannot hold an inverted stage fully off")
    miscompiles = runtime.version[:2] in _WRONG_NATIVE_CODE
    if miscompiles and not compiled and runtime.architecture in _AFFECTED_ARCHITECTURES:
        raise _unfit(runtime, chip, "compiles the firmware's arithmetic wrongly")
    if runtime.version >= _OLDEST_TESTED:
        return []
    tested = ".".join(map(str, _OLDEST_TESTED))
    message = f"The firmware is tested on MicroPython {tested} and later, not {runtime.release}."
    advice = f"To install the latest: {CHIPS[chip].how_to_install_micropython}."
    return [Notice(f"{message} {advice}", "untested-micropython")]


def _unfit(runtime: Runtime, chip: str, fault: str) -> DeviceError:
    return DeviceError(
        f"The board's MicroPython {runtime.release} {fault}. "
        f"Install the latest: {CHIPS[chip].how_to_install_micropython}.",
        code="unfit-micropython",
    )

"""Reading a board profile from TOML, and refusing wiring that cannot work on its chip."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pvpeak.device.profiles.accessories import LoadOutput, Probe
from pvpeak.device.profiles.batteries import BatteryPack
from pvpeak.device.profiles.chips import CHIPS, Chip, Pins
from pvpeak.device.profiles.profile import Bus, PanelLimits, Profile, Sensor, StageWiring
from pvpeak.documents import build, checked_values, read_toml, reject_unknown_keys
from pvpeak.errors import InputError, Notice
from pvpeak.resources import BOARDS_DIR
from pvpeak.text import quoted

FILE_FORMAT = 1
_PROBE_PIN = "[probe] pin"
_TABLES: dict[str, type] = {
    "i2c": Bus,
    "sensor": Sensor,
    "stage": StageWiring,
    "panel": PanelLimits,
    "output_sensor": Sensor,
    "battery": BatteryPack,
    "probe": Probe,
    "load": LoadOutput,
}


@dataclass(frozen=True)
class _Heading:
    chip: str
    format: int = FILE_FORMAT
    name: str | None = None


def built_in_boards() -> list[str]:
    return sorted(path.stem for path in BOARDS_DIR.glob("*.toml"))


def load_profile(board: str) -> Profile:
    """Return a built-in profile by its name, or else the one in the file of that name."""
    name = board.lower().removesuffix("-w")  # a Pico W is wired as a Pico is
    if name in built_in_boards():
        return read_profile(BOARDS_DIR / f"{name}.toml")
    path = Path(board)
    if not path.suffix and not path.is_file():
        raise InputError(
            f"There is no board called {quoted(board)}. "
            f"Give one of {', '.join(built_in_boards())}, or a profile of your own: FILE.toml."
        )
    return read_profile(path)


def read_profile(path: Path) -> Profile:
    document = read_toml(path)
    written_as = document.get("format")
    if isinstance(written_as, int) and written_as != FILE_FORMAT:
        raise InputError(
            f"{path} has format = {written_as}, and this pvpeak reads format = {FILE_FORMAT}. "
            "Correct it, or upgrade pvpeak if the file is from a newer one."
        )
    reject_unknown_keys(document, ["format", "name", "chip", *_TABLES], str(path))
    loose = {key: value for key, value in document.items() if key not in _TABLES}
    heading = build(_Heading, loose, str(path))
    for required in ("i2c", "stage"):
        if required not in document:
            raise InputError(f"{path} lacks the table [{required}]. Add it.")
    tables = {key: _build_table(path, key, document[key]) for key in _TABLES if key in document}
    try:
        profile = Profile(name=heading.name or path.stem, chip=heading.chip.lower(), **tables)
        _check_wiring(profile)
    except InputError as error:
        raise InputError(f"{path}: {error}", code=error.code) from error
    return profile


def warnings_about(profile: Profile) -> list[Notice]:
    """Return what is allowed in a profile, but that its owner should know of."""
    pins = _objections(profile, CHIPS[profile.chip].unwise)
    warnings = [Notice(message, "unwise-pin") for message in pins]
    if profile.battery and profile.chip == "esp32-c3":
        message = (
            "On its built-in USB port, an ESP32-C3 halts for 0.2 s, guards included, if a program "
            "asks it something and then stops reading. With a battery, talk to it over its UART."
        )
        warnings.append(Notice(message, "console-blocks"))
    return warnings


def _build_table(path: Path, key: str, table: object) -> Any:
    where = f"{path} [{key}]"
    if isinstance(table, dict):  # people write INA219 and LiFePO4
        table = {name: v.lower() if isinstance(v, str) else v for name, v in table.items()}
    values = checked_values(_TABLES[key], table, where)
    try:
        return _TABLES[key](**values)
    except OverflowError as error:
        raise InputError(f"{where} has a number that is far too large. Correct it.") from error
    except InputError as error:
        raise InputError(f"{where}: {error}", code=error.code) from error


def _pins_of(profile: Profile) -> dict[str, int]:
    pins = {
        "sda": profile.i2c.sda,
        "scl": profile.i2c.scl,
        "pwm_pin": profile.stage.pwm_pin,
        "enable_pin": profile.stage.enable_pin,
        _PROBE_PIN: profile.probe.pin if profile.probe else None,
        "[load] pin": profile.load.pin if profile.load else None,
    }
    return {key: pin for key, pin in pins.items() if pin is not None}


def _objections(profile: Profile, reasons: Pins) -> Iterator[str]:
    for key, pin in _pins_of(profile).items():
        for reason, pins in reasons.items():
            if pin in pins:
                yield f"{key} = {pin}: GPIO {pin} of the {CHIPS[profile.chip].title} {reason}."


def _check_wiring(profile: Profile) -> None:
    if profile.chip not in CHIPS:
        raise InputError(f"The chip {quoted(profile.chip)} is not one of {', '.join(CHIPS)}.")
    chip, pins = CHIPS[profile.chip], _pins_of(profile)
    problems = list(_objections(profile, _barred_pins(profile, chip)))
    users: dict[int, str] = {}
    for key, pin in pins.items():
        if users.setdefault(pin, key) != key:
            problems.append(f"{users[pin]} and {key} are both GPIO {pin}.")
    if problems:
        free = ", ".join(str(pin) for pin in chip.free_pins if pin not in users)
        raise InputError(f"{' '.join(problems)} These GPIO numbers are free: {free}.")
    if chip.i2c_pins_fixed:
        _check_fixed_i2c_pins(profile.i2c, chip.title)
    elif not 0 <= profile.i2c.bus < chip.i2c_buses:
        raise InputError(f"The {chip.title} has no I2C bus {profile.i2c.bus}. Set bus = 0.")


def _barred_pins(profile: Profile, chip: Chip) -> Pins:
    """Return the pins that cannot do what this profile asks of them, by the reason why."""
    ntc_pins = {profile.probe.pin} if profile.probe and profile.probe.kind == "ntc" else set()
    analogue = ", ".join(str(pin) for pin in chip.analogue if pin in chip.free_pins)
    return {
        "does not exist": set(_pins_of(profile).values()) - set(chip.pins),
        "can only be an input": set(chip.input_only) - ntc_pins,
        f"cannot read an NTC, as {analogue} can": ntc_pins - set(chip.analogue),
        **chip.barred,
    }


def _check_fixed_i2c_pins(i2c: Bus, title: str) -> None:
    """On the RP2 chips the pins go round in fours: SDA 0, SCL 0, SDA 1, SCL 1."""
    bus = i2c.sda // 2 % 2
    if i2c.sda % 2 or i2c.scl % 4 != 2 * bus + 1:
        raise InputError(
            f"sda = {i2c.sda} and scl = {i2c.scl} are not an I2C pair on the {title}. "
            "Put sda on an even GPIO and scl on the next, such as 4 and 5."
        )
    if i2c.bus != bus:
        raise InputError(f"GPIO {i2c.sda} and {i2c.scl} are on I2C bus {bus}. Set bus = {bus}.")

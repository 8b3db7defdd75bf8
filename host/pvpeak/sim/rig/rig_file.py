"""Reading a rig from a TOML file."""

from pathlib import Path
from typing import Any

from pvpeak.documents import Source, build, read_toml, reject_unknown_keys
from pvpeak.errors import InputError
from pvpeak.sim.rig.built_in import REFERENCE, RIGS
from pvpeak.sim.rig.panel import FILE_KEYS
from pvpeak.sim.rig.rig import Rig
from pvpeak.text import quoted

RIG_FORMAT = 1
_CHOICES = ("kind", "chemistry", "probe", "chip")  # keys whose value may be in either case
_TABLES = {name: type(part) for name, part in vars(REFERENCE).items()}


def load_rig(source: Source) -> Rig:
    """Return the built-in rig of that name, or the one in that file."""
    name, path = str(source), Path(source)
    if name in RIGS:
        return RIGS[name]
    if not path.exists() and not path.suffix:
        message = f"The rig {quoted(name)} is no file, nor one of {', '.join(RIGS)}."
        raise InputError(message, code="unknown-rig")
    document = read_toml(path)
    _refuse_a_profile(document, name)
    reject_unknown_keys(document, ["format", *_TABLES], name)
    if document.pop("format", RIG_FORMAT) not in (RIG_FORMAT, str(RIG_FORMAT)):
        message = f"{name} is not in rig format {RIG_FORMAT}. Upgrade pvpeak to read it."
        raise InputError(message, code="unknown-format")
    try:
        parts = {key: _build_part(key, table) for key, table in document.items()}
        rig = Rig(**parts)
        rig.profile()
        return _with_files_found(rig, path.parent)
    except InputError as error:
        raise InputError(f"{name}: {error}", code=error.code) from None


def panel_files(rig: Rig) -> list[Path]:
    """Return the user's files that describe this rig's panel."""
    return [Path(name) for key in FILE_KEYS if (name := getattr(rig.panel, key))]


def _build_part(key: str, table: object) -> Any:
    if isinstance(table, dict):
        choices = {
            name: table[name].lower() for name in _CHOICES if isinstance(table.get(name), str)
        }
        table = table | choices
    return build(_TABLES[key], table, f"[{key}]")


def _refuse_a_profile(document: dict[str, Any], name: str) -> None:
    if "i2c" in document or "chip" in document:
        raise InputError(
            f"{name} is a board's profile, not a rig. A profile tells the firmware its pins and "
            "limits, and goes to pvpeak flash --board. A rig describes the panel, stage, battery "
            f"and sensor to simulate. Give a rig's file, or one of {', '.join(RIGS)}.",
            code="profile-as-rig",
        )


def _with_files_found(rig: Rig, folder: Path) -> Rig:
    """A relative name is looked for beside the rig's file first, then in the working folder."""
    found = {}
    for key in FILE_KEYS:
        name = getattr(rig.panel, key)
        if name is None:
            continue
        path = folder / name if (folder / name).exists() else Path(name)
        if not path.is_file():
            raise InputError(
                f"the {key} {quoted(name)} is no file beside it, nor in the working folder. "
                "Check its name.",
                code="no-file",
            )
        found[key] = str(path)
    return rig.changed(panel=found)

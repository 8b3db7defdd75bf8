"""The files that go on a board: the firmware's manifest, compiled for that board where possible."""

import hashlib
import json
import posixpath
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import mpy_cross  # type: ignore[import-untyped]

from pvpeak.errors import PvpeakError
from pvpeak.resources import FIRMWARE_DIR

LIBRARY = "lib"
PACKAGE = f"{LIBRARY}/mppt"
BOOT, MAIN = SCRIPTS = ("boot.py", "main.py")
# In the order of their numbers in sys.implementation._mpy. 0 is a build with no native code.
_ARCHITECTURES = (
    *(None, "x86", "x64", "armv6", "armv6m", "armv7m", "armv7em", "armv7emsp", "armv7emdp"),
    *("xtensa", "xtensawin", "rv32imc"),
)
_SEAL = b"# Installed by pvpeak: "


@dataclass(frozen=True)
class Runtime:
    """The MicroPython on a board, from its sys.implementation."""

    machine: str
    version: tuple[int, ...]
    mpy: int

    @property
    def release(self) -> str:
        return ".".join(map(str, self.version))

    @property
    def architecture(self) -> str | None:
        return dict(enumerate(_ARCHITECTURES)).get(self.mpy >> 10 & 0xF)

    def loads(self, compiled: bytes) -> bool:
        """Tell whether an .mpy file's version, and its native code's, are this board's."""
        version, features = compiled[1:3]
        is_native = features >> 2 != 0
        return version == self.mpy & 0xFF and (not is_native or features & 3 == self.mpy >> 8 & 3)


def manifest() -> dict[str, Path]:
    """Return each file's source, by its path on the board."""
    urls = json.loads((FIRMWARE_DIR / "package.json").read_bytes())["urls"]
    return {posixpath.normpath(f"{LIBRARY}/{there}"): FIRMWARE_DIR / here for there, here in urls}


def compile_module(source: Path, architecture: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "module.mpy"
        arguments = [f"-march={architecture}", "-s", source.name, "-o", output, source]
        compiler = mpy_cross.run(*arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        complaint = compiler.communicate()[0].decode(errors="replace").strip()
        if compiler.returncode:
            raise PvpeakError(f"mpy-cross cannot compile {source} for {architecture}: {complaint}")
        return output.read_bytes()


def modules_for(runtime: Runtime) -> dict[str, bytes]:
    """Return the package's files by their paths on the board: all .mpy, or else all .py."""
    assert runtime.architecture
    sources = {path: source for path, source in manifest().items() if path not in SCRIPTS}
    compiled = {
        path.removesuffix(".py") + ".mpy": compile_module(source, runtime.architecture)
        for path, source in sources.items()
    }
    if all(map(runtime.loads, compiled.values())):
        return compiled
    return {path: source.read_bytes() for path, source in sources.items()}


def sealed_script(name: str) -> bytes:
    """Return boot.py or main.py with a last line by which any later release knows it unedited."""
    return _sealed(manifest()[name].read_bytes())


def is_own_script(name: str, content: bytes) -> bool:
    """Tell whether a board's boot.py or main.py is pvpeak's, from `flash` or from mip, unedited."""
    body = content.rpartition(_SEAL)[0]
    return content in (_sealed(body), manifest()[name].read_bytes())


def _sealed(body: bytes) -> bytes:
    return body + _SEAL + hashlib.sha256(body).hexdigest()[:16].encode() + b"\n"

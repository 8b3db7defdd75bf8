"""The files that go on a board: the firmware's, compiled for that board where possible."""

import hashlib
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
# mip adds no seal, so the scripts of earlier releases are known by the start of their SHA-256.
_RELEASED_SCRIPTS = {BOOT: ("20c5aeef272095d2",), MAIN: ("845f149fa29c0046",)}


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
    modules = sorted(FIRMWARE_DIR.glob("*/**/*.py"))
    paths = {f"{LIBRARY}/{path.relative_to(FIRMWARE_DIR).as_posix()}": path for path in modules}
    return paths | {name: FIRMWARE_DIR / name for name in SCRIPTS}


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
    is_current = content == manifest()[name].read_bytes()
    return is_current or content == _sealed(body) or _short_hash(content) in _RELEASED_SCRIPTS[name]


def _sealed(body: bytes) -> bytes:
    return body + _SEAL + _short_hash(body).encode() + b"\n"


def _short_hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]

import pytest

from pvpeak.device.flashing.bundle import compile_module
from pvpeak.device.profiles.chips import CHIPS
from pvpeak.errors import PvpeakError
from pvpeak.resources import FIRMWARE_DIR

# From MicroPython's py/persistentcode.h.
ARCHITECTURE_NUMBERS = {"armv6m": 4, "armv7m": 5, "armv7emsp": 7, "xtensawin": 10, "rv32imc": 11}


@pytest.mark.parametrize(
    "architecture", sorted({name for chip in CHIPS.values() for name in chip.architectures})
)
def test_the_firmware_compiles_to_native_code_for(architecture):
    headers = [compile_module(source, architecture)[:4] for source in FIRMWARE_DIR.rglob("*.py")]
    assert {header[2] >> 2 for header in headers} == {0, ARCHITECTURE_NUMBERS[architecture]}


def test_code_that_viper_cannot_compile_is_reported(tmp_path):
    source = tmp_path / "halve.py"
    source.write_text("@micropython.viper\ndef halve(x: int) -> int:\n    return x / 2\n")
    with pytest.raises(PvpeakError, match=r"(?s)halve\.py for armv6m.*ViperTypeError"):
        compile_module(source, "armv6m")

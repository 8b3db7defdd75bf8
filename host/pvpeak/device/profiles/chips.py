"""The microcontrollers that run the firmware, and what each of their pins can do."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

_STRAPS = "is a strapping pin: its level at reset decides how the chip boots"
_FLASH = "belongs to the flash or PSRAM chip"
_CONSOLE = "carries the serial console"
_DOWNLOADS = "https://micropython.org/download"

Pins = Mapping[str, Collection[int]]


@dataclass(frozen=True)
class Chip:
    title: str
    board: str  # the built-in profile that suits it
    image: str  # the name of its official MicroPython build
    architectures: tuple[str, ...]  # as mpy-cross names them
    pins: Collection[int]
    barred: Pins = field(default_factory=dict)  # by the reason why they cannot be used
    unwise: Pins = field(default_factory=dict)  # likewise, on some boards only
    input_only: Collection[int] = ()
    analogue: Collection[int] = ()  # on an ESP32, those of the ADC that works beside Wi-Fi
    ntc_series_ratio: float = 1.0  # an NTC's default series resistor, over its own resistance
    i2c_buses: int = 2
    i2c_pins_fixed: bool = False
    image_offset: str | None = None  # where esptool writes the image; None for a UF2 drive

    @property
    def free_pins(self) -> list[int]:
        taken = [*self.barred.values(), *self.unwise.values(), self.input_only]
        return [pin for pin in self.pins if not any(pin in group for group in taken)]

    @property
    def how_to_install_micropython(self) -> str:
        page = f"{_DOWNLOADS}/{self.image}/"
        if self.image_offset is None:
            return (
                "hold BOOTSEL while you plug the board in, "
                f"and copy the .uf2 file from {page} to the drive that appears"
            )
        return (
            f"download the .bin file from {page}, then run: pip install esptool; "
            f"esptool erase-flash; esptool write-flash {self.image_offset} FILE.bin"
        )


_PICO_INTERNAL = {"is wired inside a Pico, and reaches no header pin there": (23, 24, 25, 29)}
_ESP32_SERIES_RATIO = 4.7  # its ADC stops short of 3.3 V, so the pin must stay lower

CHIPS = {
    "rp2040": Chip(
        title="RP2040",
        board="pico",
        image="RPI_PICO",
        architectures=("armv6m",),
        pins=range(30),
        unwise=_PICO_INTERNAL,
        analogue=range(26, 30),
        i2c_pins_fixed=True,
    ),
    "rp2350": Chip(
        title="RP2350",
        board="pico2",
        image="RPI_PICO2",
        architectures=("armv7m", "armv7emsp", "rv32imc"),
        pins=range(30),
        unwise=_PICO_INTERNAL,
        analogue=range(26, 30),
        i2c_pins_fixed=True,
    ),
    "esp32": Chip(
        title="ESP32",
        board="esp32",
        image="ESP32_GENERIC",
        architectures=("xtensawin",),
        pins=(*range(20), 21, 22, 23, 25, 26, 27, *range(32, 40)),
        barred={
            _STRAPS: (0, 2, 5, 12, 15),
            _FLASH: (*range(6, 12), 16, 17),
            _CONSOLE: (1, 3),
        },
        input_only=range(34, 40),
        analogue=range(32, 40),
        ntc_series_ratio=_ESP32_SERIES_RATIO,
        image_offset="0x1000",
    ),
    "esp32-s3": Chip(
        title="ESP32-S3",
        board="esp32-s3",
        image="ESP32_GENERIC_S3",
        architectures=("xtensawin",),
        pins=(*range(22), *range(26, 49)),
        barred={_STRAPS: (0, 3, 45, 46), _FLASH: range(26, 33), _CONSOLE: (19, 20, 43, 44)},
        unwise={"belongs to the memory on modules with octal flash or PSRAM": range(33, 38)},
        analogue=range(1, 11),
        ntc_series_ratio=_ESP32_SERIES_RATIO,
        image_offset="0",
    ),
    "esp32-c3": Chip(
        title="ESP32-C3",
        board="esp32-c3",
        image="ESP32_GENERIC_C3",
        architectures=("rv32imc",),
        pins=range(22),
        barred={_STRAPS: (2, 8, 9), _FLASH: range(11, 18), _CONSOLE: (18, 19, 20, 21)},
        analogue=range(5),
        ntc_series_ratio=_ESP32_SERIES_RATIO,
        i2c_buses=1,
        image_offset="0",
    ),
}


def identify_chip(machine: str) -> str | None:
    """Return the key in CHIPS for what a board calls itself: "Raspberry Pi Pico with RP2040"."""
    # The variants follow the name: RP2350-RISCV, ESP32-D2WD. ESP32S3 has been spelled both ways.
    found = re.search(r"with (rp\d+|esp32)(?:-?([schp]\d+))?[^ ]*$", machine.lower())
    name = "-".join(filter(None, found.groups())) if found else None
    return name if name in CHIPS else None

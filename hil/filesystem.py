"""Files put straight into an emulated Pico's flash, which saves minutes over its serial port."""

from littlefs import LittleFS

from pvpeak.device.flashing.bundle import Runtime, modules_for

# MicroPython keeps its files in the last 1408 KB of a Pico's 2 MB.
_BLOCK_BYTES, _BLOCKS = 4096, 352
_START = 2 * 1024 * 1024 - _BLOCK_BYTES * _BLOCKS
_PICO = Runtime("Raspberry Pi Pico with RP2040", (1, 28, 0), 4870)


def compiled_firmware():
    """Return the package's files, as `pvpeak flash` compiles them for a Pico."""
    return modules_for(_PICO)


def store(pico, files):
    disk = LittleFS(block_size=_BLOCK_BYTES, block_count=_BLOCKS, prog_size=256)
    for path, content in files.items():
        if folder := path.rpartition("/")[0]:
            disk.makedirs(folder, exist_ok=True)
        with disk.open(path, "wb") as file:
            file.write(content)
    disk.unmount()
    pico.chip.flash[_START : _START + _BLOCK_BYTES * _BLOCKS] = disk.context.buffer

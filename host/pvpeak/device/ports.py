"""Finding a board's serial port, and opening it."""

import errno
import sys
from contextlib import suppress

import serial
from serial.tools import list_ports

from pvpeak.errors import DeviceError, InputError
from pvpeak.text import quoted

# Raspberry Pi, Espressif, and the makers of the usual USB serial bridges.
_BOARD_VENDORS = {0x2E8A, 0x303A, 0x10C4, 0x1A86, 0x0403}
_BAUD = 115200
_WRITE_TIMEOUT_S = 2.0

serial.protocol_handler_packages.append("pvpeak.sim")


def is_simulated(port: str | None) -> bool:
    return port is not None and port.lower().startswith("sim://")


def find_port() -> str:
    """Return the port of the one board that is plugged in."""
    found = sorted(port.device for port in list_ports.comports() if port.vid in _BOARD_VENDORS)
    if not found:
        raise DeviceError(
            "No board is plugged in. Check that the USB cable carries data, name the port with "
            "--port, or try the simulator: --port sim://"
        )
    if len(found) > 1:
        raise InputError(f"Several boards are plugged in. Choose with --port: {', '.join(found)}")
    return found[0]


def open_port(url: str) -> serial.SerialBase:
    """Open a device or a pyserial URL, for this program alone."""
    try:
        port: serial.SerialBase = serial.serial_for_url(
            url, _BAUD, write_timeout=_WRITE_TIMEOUT_S, exclusive=True
        )
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"The port {quoted(url)} is no device or pyserial URL: {error}") from None
    except OSError as error:
        raise DeviceError(_why_not(url, error)) from None
    return port


def close_port(port: serial.SerialBase) -> None:
    """Close a port without resetting an ESP32, which RTS does while DTR is clear."""
    # Windows would clear DTR first. A port that is lost, or has no such lines, refuses.
    with suppress(OSError, ValueError):
        port.rts = False
        port.dtr = False
    port.close()


def _why_not(url: str, error: OSError) -> str:
    denied = error.errno == errno.EACCES or "PermissionError" in str(error)
    # Windows reports a port in use as one that may not be opened.
    if error.errno in (errno.EBUSY, errno.EAGAIN) or (denied and sys.platform == "win32"):
        return f"{url} is busy. Close the program that has it: Thonny, mpremote or another pvpeak."
    if denied:
        return (
            f"You have no permission to use {url}. On Linux, join its group and log in again: "
            "sudo usermod -aG dialout $USER"
        )
    if error.errno == errno.ENOENT or "FileNotFoundError" in str(error):
        return f"There is no port {url}. Check the cable, or leave out --port to search."
    return f"Cannot open {url}. Check that it is a board's serial port. ({error})"

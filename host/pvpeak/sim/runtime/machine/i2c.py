"""`machine.I2C`, with the plant's sensors on the bus."""

import errno
from contextlib import suppress
from typing import TYPE_CHECKING

from pvpeak.sim.plant.sensors import Monitor

if TYPE_CHECKING:
    from pvpeak.sim.runtime.machine.chip import Machine

_ADDRESSES = range(0x08, 0x78)
_CLOCKS_A_BYTE = 9.6  # with its acknowledge, and a share of the start and the stop
_ESP32_TICK_US = 10_000
_ESP32_ETIMEDOUT = 116
_OLD_ESP32_WAIT_US = 100_000  # for each byte, whatever the timeout
_NEW_ESP32_DRIVER = (1, 29)


class I2c:
    def __init__(
        self,
        machine: "Machine",
        bus: int,
        *,
        scl: object,
        sda: object,
        freq: int = 400_000,
        timeout: int = 50_000,
    ) -> None:
        self._machine, self._timeout_us = machine, timeout
        self._byte_us = round(1e6 * _CLOCKS_A_BYTE / freq)
        self._counts_ticks = machine.esp32 and machine.version >= _NEW_ESP32_DRIVER

    def scan(self) -> list[int]:
        if self._machine.stuck_pulses and not self._machine.esp32:
            return list(_ADDRESSES)  # an RP2040 takes the low SDA for an acknowledge
        found = []
        for address in _ADDRESSES:
            with suppress(OSError):
                self._transfer(address, 1)
                found.append(address)
        return found

    def writeto(self, address: int, data: bytes, stop: bool = True) -> int:
        sensor = self._transfer(address, 1 + len(data))
        if data:
            sensor.pointer = data[0]
        if len(data) >= 3:
            sensor.write(data[0], data[1] << 8 | data[2], self._machine.clock.now_us)
        return len(data)

    def writeto_mem(self, address: int, register: int, data: bytes) -> None:
        self.writeto(address, bytes([register, *data]))

    def readfrom_into(self, address: int, buffer: bytearray, stop: bool = True) -> None:
        self._transfer(address, 1 + len(buffer)).send(buffer)

    def readfrom_mem_into(self, address: int, register: int, buffer: bytearray) -> None:
        sensor = self._transfer(address, 3 + len(buffer))
        sensor.pointer = register
        sensor.send(buffer)

    def readfrom(self, address: int, count: int, stop: bool = True) -> bytes:
        buffer = bytearray(count)
        self.readfrom_into(address, buffer)
        return bytes(buffer)

    def readfrom_mem(self, address: int, register: int, count: int) -> bytes:
        buffer = bytearray(count)
        self.readfrom_mem_into(address, register, buffer)
        return bytes(buffer)

    def _transfer(self, address: int, byte_count: int) -> Monitor:
        """Let the time of this many bytes pass, and return the sensor that answers."""
        machine = self._machine
        plant, clock = machine.plant, machine.clock
        if machine.on_transfer is not None:
            machine.on_transfer()
        span_us = byte_count * self._byte_us
        if machine.stuck_pulses or (self._counts_ticks and self._patience_us(byte_count) < span_us):
            clock.wait(self._patience_us(byte_count))
            raise OSError(_ESP32_ETIMEDOUT if machine.esp32 else errno.ETIMEDOUT, "ETIMEDOUT")
        clock.now_us += span_us
        plant.run_sensors(clock.now_us)
        if address in plant.sensors:
            return plant.sensors[address]
        if machine.esp32 or byte_count == 1:
            raise OSError(errno.ENODEV, "ENODEV")
        raise OSError(errno.EIO, "EIO")

    def _patience_us(self, byte_count: int) -> int:
        """Return how long the port waits for a transfer that begins now."""
        if self._counts_ticks:
            # The timeout is rounded down to whole ticks, and the first is already under way.
            ticks = self._timeout_us // _ESP32_TICK_US
            return max(0, ticks * _ESP32_TICK_US - self._machine.clock.now_us % _ESP32_TICK_US)
        if self._machine.esp32:
            return byte_count * _OLD_ESP32_WAIT_US
        return self._timeout_us

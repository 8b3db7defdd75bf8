"""An emulated Pico: a real MicroPython image on rp2040py, with its USB on a loopback port."""

import select
import socket
import threading
import time
from pathlib import Path

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.execute_batch import execute_batch
from rp2040py.simulator import Simulator
from rp2040py.usb.cdc import USBCDC
from rp2040py.utils.logging import ConsoleLogger, LogLevel

_PWM_FUNCTION = 4
_PWM_RUNNING = 1
_SLICE_NS = 5e6


class Pico:
    """Runs in a thread of its own inside a `with` block. `port` is a pyserial URL."""

    def __init__(self, image: Path):
        self.on_slice = lambda: None  # called every few emulated milliseconds
        self.on_output = lambda data: None  # called with all that the board prints
        self._simulator = Simulator()
        self.chip = self._simulator.rp2040
        self.chip.logger = ConsoleLogger(LogLevel.ERROR)
        self.chip.load_bootrom(BOOTROM_B1)
        load_uf2(image, self.chip)
        self.chip.leave_reset()
        self.resets = 0
        self.chip.watchdog.on_watchdog_trigger = self._restart
        # The stage is averaged, so it needs the duty and not 100 000 edges a second.
        for channel in self.chip.pwm.channels:
            for edge in (channel.alarm_a, channel.alarm_b, channel.alarm_bottom):
                edge.enable = False
        self._usb = _UsbPort(self.chip.usb_ctrl, lambda data: self.on_output(data))
        self.port = self._usb.url
        self.lock = threading.Lock()  # held while the chip runs
        self._powered = True
        self._slice_end = self.chip.clock.create_alarm(self._simulator.stop)
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._powered = False
        self._thread.join()
        self._usb.close()

    @property
    def seconds(self) -> float:
        """Emulated time, counted in cycles of the 125 MHz core."""
        return self.chip.clock.nanos / 1e9

    def duty(self, pin: int) -> float:
        """Return the share of the time for which a pin is high."""
        gpio = self.chip.gpio[pin]
        if gpio.function_select != _PWM_FUNCTION:
            return float(gpio.output_enable and gpio.output_value)
        channel = self.chip.pwm.channels[pin // 2 % 8]
        high_counts = channel.cc >> 16 * (pin % 2) & 0xFFFF
        if not channel.csr & _PWM_RUNNING:
            return float(high_counts > 0)  # a halted slice freezes its pin: assume the worst
        return min(1.0, high_counts / (channel.top + 1))

    def reset(self):
        """Press the reset button."""
        with self.lock:
            self._restart(from_watchdog=False)

    def _restart(self, from_watchdog=True):
        self.resets += 1
        self.chip.enter_reset(from_watchdog=from_watchdog)
        self.chip.leave_reset()
        # rp2040py leaves the countdown running, where the chip clears it.
        self.chip.watchdog.timer.enable = self.chip.watchdog.alarm.enable = False
        self._usb.hang_up()

    def _run(self):
        while self._powered:
            started, emulated = time.monotonic(), self.seconds
            with self.lock:
                self._simulator.stopped = False
                self._slice_end.schedule(_SLICE_NS)
                execute_batch(self._simulator, 1)
                self.on_slice()
                self._usb.exchange()
            # A sleeping core skips ahead. Hold it to the wall clock, which the host goes by.
            time.sleep(max(0, self.seconds - emulated - (time.monotonic() - started)))


class _UsbPort:
    """The host's end of the USB cable, as a TCP port for one client at a time."""

    def __init__(self, controller, on_output):
        self._on_output = on_output
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"
        self._client = None
        self._to_board, self._to_host = bytearray(), bytearray()
        self._controller = controller
        self._cdc = USBCDC(controller)
        self._cdc.on_serial_data = self._to_host.extend
        # rp2040py answers an idle endpoint with an empty packet every 10 µs, and the interrupts
        # would swamp the core. A real host sends nothing until it has data.
        self._control_read = controller.on_endpoint_read
        controller.on_endpoint_read = self._on_read
        self._waiting_read = None

    def exchange(self):
        readable, _, _ = select.select([self._client or self._listener], [], [], 0)
        try:
            if self._client and self._to_host:
                self._client.sendall(self._to_host)
            if readable and not self._client:
                self._client, _ = self._listener.accept()
                self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            elif readable:
                self._receive()
        except ConnectionError:
            self._drop_client()
        self._on_output(self._to_host)
        self._to_host.clear()
        self._deliver()

    def hang_up(self):
        """Drop off the bus, as a board does when it resets."""
        self._waiting_read = None
        self._to_board.clear()
        self._drop_client()

    def close(self):
        self._drop_client()
        self._listener.close()

    def _receive(self):
        data = self._client.recv(4096)
        if not data:
            self._drop_client()
        self._to_board += data

    def _drop_client(self):
        if self._client:
            self._client.close()
        self._client = None

    def _on_read(self, endpoint, size):
        if endpoint == 0:
            self._control_read(endpoint, size)
        else:
            self._waiting_read = endpoint, size
            self._deliver()

    def _deliver(self):
        if self._waiting_read and self._to_board:
            (endpoint, size), self._waiting_read = self._waiting_read, None
            self._controller.endpoint_read_done(endpoint, self._to_board[:size])
            del self._to_board[:size]

"""A microcontroller with no plant behind it: it notes what the drivers do, and when."""

import errno
from types import SimpleNamespace

from pvpeak.sim.runtime.interpreter import Interpreter

PWM_PIN, ENABLE_PIN, SDA_PIN, SCL_PIN = 15, 14, 4, 5
PANEL, OUTPUT = 0x40, 0x41
TICKS_PERIOD = 1 << 30


class Chip:
    """`log` holds (what, value): a pin's number and level, "duty", "sleep", "deinit" or "i2c"."""

    def __init__(self, platform="rp2"):
        self.log = []
        self.now_us = TICKS_PERIOD - 70_000  # so that the ticks wrap early on
        self.looks_at_the_clock = 0
        self.modes = {}
        self.devices = {}  # by address: each register's value
        self.transfers = []  # (address, the bytes written or the register read)
        self.failure = None  # the errno of every transfer
        self.transfer_us = 0
        self.modules = {
            "machine": SimpleNamespace(Pin=self._pin_class(), PWM=self._pwm, I2C=self._i2c),
            "sys": SimpleNamespace(platform=platform, stdin="stdin"),
            "time": SimpleNamespace(
                sleep_us=self.sleep_us,
                ticks_us=self.ticks_us,
                ticks_ms=lambda: self.now_us // 1000,
                ticks_add=lambda ticks, delta: (ticks + delta) % TICKS_PERIOD,
                ticks_diff=lambda a, b: (a - b + (1 << 29)) % TICKS_PERIOD - (1 << 29),
            ),
        }

    def load(self, name):
        return Interpreter(self.modules, {}).load(name)

    def stage(self, kind, enable_pin=ENABLE_PIN, inverted=False, pwm_hz=50_000):
        config = {"pwm_pin": PWM_PIN, "enable_pin": enable_pin}
        return self.load("mppt.drivers").STAGES[kind](
            config | {"inverted": inverted, "pwm_hz": pwm_hz}
        )

    def taken(self):
        """Return the log, and clear it."""
        log, self.log[:] = self.log[:], []
        return log

    def ticks_us(self):
        self.looks_at_the_clock += 1
        assert self.looks_at_the_clock < 2000, "the loop spins"
        return self.now_us % TICKS_PERIOD

    def sleep_us(self, microseconds):
        assert isinstance(microseconds, int)
        self.now_us += microseconds
        self.log.append(("sleep", microseconds))

    def _pin_class(self):
        chip = self

        class Pin:
            OUT, OPEN_DRAIN = "out", "open-drain"

            def __init__(self, number, mode=None, value=None):
                self.number = number
                if mode:
                    self.init(mode, value)

            def init(self, mode, value):
                chip.modes[self.number] = mode
                self.value(value)

            def value(self, level):
                chip.log.append((self.number, level))

        return Pin

    def _pwm(self, pin, freq, duty_u16):
        def set_duty(duty):
            assert isinstance(duty, int)
            self.log.append(("duty", duty))

        self.modes[pin.number] = f"{freq} Hz"
        set_duty(duty_u16)
        return SimpleNamespace(duty_u16=set_duty, deinit=lambda: self.log.append(("deinit", None)))

    def _i2c(self, bus, sda, scl, freq, timeout):
        self.log.append(("i2c", (bus, sda.number, scl.number, freq, timeout)))

        def read(address, register, buffer):
            value = self._transfer(address, register)[register]
            buffer[:] = (value % (1 << 8 * len(buffer))).to_bytes(len(buffer))

        return SimpleNamespace(
            writeto=self._transfer, readfrom_mem_into=read, scan=lambda: sorted(self.devices)
        )

    def _transfer(self, address, what):
        self.transfers.append((address, what))
        self.now_us += self.transfer_us
        if self.failure or address not in self.devices:
            raise OSError(self.failure or errno.EIO, "")
        return self.devices[address]


def ina219(mv, counts, ready=True):
    """Return the registers of an INA219 that has measured this."""
    return {0: 0x399F, 1: counts, 2: mv // 4 << 3 | 2 * ready}


def sensors_on(chip, output=True):
    """Return the firmware's `Sensors`, with 17 V and 1.5 A at the panel and 12.6 V behind it."""
    chip.devices.setdefault(PANEL, ina219(17_000, 15_000))
    if output:
        chip.devices.setdefault(OUTPUT, ina219(12_600, 4000))
    panel = {"chip": "ina219", "address": PANEL, "shunt_uohm": 100_000}
    profile = {
        "i2c": {"bus": 0, "sda": SDA_PIN, "scl": SCL_PIN},
        "sensor": panel,
        "output_sensor": panel | {"address": OUTPUT} if output else None,
    }
    return chip.load("mppt.drivers.sensors.bus").Sensors(profile)

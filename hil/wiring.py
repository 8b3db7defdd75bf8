"""The simulator's panel, stage and sensors, wired to the pins of an emulated Pico."""

from functools import partial

from hil.one_wire import OneWire
from hil.pico import Pico
from pvpeak.device.profiles.profile import Profile
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.plant.probes import Ds18b20

_I2C_FUNCTION = 3
_CYCLE_NS = 8
# The controller adds these cycles to each clock pulse (RP2040 datasheet, "IC_CLK Frequency").
_EXTRA_CYCLES = 8


class Wiring:
    def __init__(self, pico: Pico, plant: Plant, profile: Profile):
        self.pico, self.plant, self._stage = pico, plant, profile.stage
        self._driven = None
        self.turned_off_us = [0.0]  # each time that the stage stopped switching
        _Bus(pico, plant, profile.i2c)
        _Probes(pico, plant, profile.i2c)
        if plant.rig.battery.probe == "ds18b20":
            OneWire(pico, Ds18b20(lambda: plant.air_c), profile.probe.pin)
        pwm = pico.chip.pwm
        write_register = pwm.write_uint32

        def write_and_follow(offset, value):
            write_register(offset, value)
            self._follow_pins()

        pwm.write_uint32 = write_and_follow
        pico.on_slice = self._follow_pins
        if profile.stage.enable_pin is not None:
            pico.chip.gpio[profile.stage.enable_pin].add_listener(lambda *_: self._follow_pins())

    def energy_j(self):
        """Return what the panel has truly delivered, and what it could have at its peak."""
        with self.pico.lock:
            self.plant.advance(self.pico.seconds * 1e6)
            return self.plant.harvested_j, self.plant.available_j

    def _follow_pins(self):
        pico, stage = self.pico, self._stage
        duty = pico.duty(stage.pwm_pin)
        enabled = stage.enable_pin is None or pico.duty(stage.enable_pin) == 1
        driven = (1 - duty if stage.inverted else duty, enabled)
        if driven != self._driven:
            self._driven = driven
            was_switching = self.plant.switching
            self.plant.drive(pico.seconds * 1e6, *driven)
            if was_switching and not self.plant.switching:
                self.turned_off_us.append(pico.seconds * 1e6)


class _Bus:
    """The sensors' side of I2C. Each byte takes its time on the wire, which rp2040py leaves out."""

    def __init__(self, pico, plant, pins):
        self._pico, self._plant, self._pins = pico, plant, pins
        self._i2c = i2c = pico.chip.i2c[pins.bus]
        self._sensor = None
        self._pointers = {}
        self._written, self._unread = [], []
        self._finish = None
        self._alarm = pico.chip.clock.create_alarm(lambda: self._finish())
        i2c.on_start = lambda repeated: self._after(1, i2c.complete_start)
        i2c.on_connect = lambda address, mode: self._after(9, partial(self._connect, address))
        i2c.on_write_byte = self._write
        i2c.on_read_byte = lambda ack: self._after(9, self._read)
        i2c.on_stop = lambda: self._after(1, i2c.complete_stop)

    def _after(self, bits, finish):
        cycles = self._i2c.scl_high_period + self._i2c.scl_low_period + _EXTRA_CYCLES
        self._finish = finish
        self._alarm.schedule(bits * cycles * _CYCLE_NS)

    def _now_us(self):
        now_us = self._pico.seconds * 1e6
        self._plant.run_sensors(now_us)
        return now_us

    def _connect(self, address):
        gpio = self._pico.chip.gpio
        wired = {gpio[pin].function_select for pin in (self._pins.sda, self._pins.scl)}
        self._sensor = self._plant.sensors.get(address) if wired == {_I2C_FUNCTION} else None
        self._written, self._unread = [], []
        self._i2c.complete_connect(self._sensor is not None)

    def _write(self, byte):
        self._written.append(byte)
        register, *word = self._written
        self._pointers[self._sensor] = register
        if len(word) == 2:
            self._sensor.write(register, int.from_bytes(word), self._now_us())
        self._after(9, partial(self._i2c.complete_write, True))

    def _read(self):
        if not self._unread:
            self._now_us()
            register = self._pointers.get(self._sensor, 0)
            self._unread = list(self._sensor.read(register).to_bytes(self._sensor.width(register)))
        self._i2c.complete_read(self._unread.pop(0))


class _Probes:
    """Acknowledge an address sent by toggling the pins, which is how `I2C.scan` works on rp2."""

    def __init__(self, pico, plant, pins):
        self._plant = plant
        self._sda, self._scl = pico.chip.gpio[pins.sda], pico.chip.gpio[pins.scl]
        self._levels = True, True
        self._bits = None  # since the last start condition
        for pin in (self._sda, self._scl):
            pin.set_input_value(True)  # the breakout's pull-ups
            pin.add_listener(self._follow)

    def _follow(self, *_):
        old_sda, old_scl = self._levels
        sda, scl = (not pin.output_enable or pin.output_value for pin in (self._sda, self._scl))
        self._levels = sda, scl
        if scl and old_scl and sda != old_sda:
            self._bits = None if sda else ""
        elif self._bits is None or scl == old_scl:
            return
        elif scl:
            self._bits += "01"[sda]
        else:
            answers = len(self._bits) == 8 and int(self._bits[:7], 2) in self._plant.sensors
            self._sda.set_input_value(not answers)

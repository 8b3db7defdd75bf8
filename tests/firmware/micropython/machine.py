"""A `machine` for desktop MicroPython: an INA219 that always reads 17 V and 1.5 A."""

_REGISTERS = (0x399F, 15_000, 17_000 // 4 << 3 | 2)  # configuration, shunt and bus


class Pin:
    IN = OUT = OPEN_DRAIN = PULL_UP = PERIODIC = 1

    def __init__(self, *_, **__):
        pass

    def value(self, level=None):
        return 1

    def feed(self):
        pass

    init = deinit = __init__


Timer = WDT = Pin


class PWM(Pin):
    def duty_u16(self, duty):
        pass


class I2C(Pin):
    def writeto(self, address, data):
        pass

    def readfrom_mem_into(self, address, register, buffer):
        buffer[0] = _REGISTERS[register] >> 8
        buffer[1] = _REGISTERS[register] & 255

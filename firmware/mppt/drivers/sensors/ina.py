"""What TI's current monitors share: numbered registers, and one conversion on request.

Asking for each conversion fixes when it is taken, and rewrites the settings every time, so a chip
that has reset itself costs one reading at most. Currents stay in counts of the shunt register:
the chip's own current and power registers only lose resolution.
"""

import micropython
from micropython import const

from mppt.attributes import keep_at_hand

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_RESET = b"\x00\x80\x00"
_MILLION = const(1_000_000)


class Ina:
    count_nv = 1  # one count of the current
    full_scale = 0  # in counts
    highest_mv = 0  # the most that its pins can take, or that the firmware can hold
    shunt_register = 1
    settings_register = 0
    after_reset = 0  # the settings that tell this chip from its relatives
    # Each is the settings register's number, and then the settings.
    one_shot = b""  # one conversion of current and voltage, over in 9.7 ms at worst
    continuous = b""  # a conversion about every millisecond

    def __init__(self, address: int, shunt_uohm: int) -> None:
        self.address = address
        self.shunt_uohm = shunt_uohm
        self.bus_mv = 0
        self.counts = 0
        self.settings = self.one_shot  # what `trigger` writes
        self._word = bytearray(2)
        self._voltage_trim_q16 = 0
        self._current_trim_q16 = 0
        # One count in µA, in three digits of 14 bits, so that no product leaves the small integers.
        count_ua_q28 = ((1000 * self.count_nv << 28) + shunt_uohm // 2) // shunt_uohm
        self._count_ua = count_ua_q28 >> 28
        self._count_ua_q14 = count_ua_q28 >> 14 & 0x3FFF
        self._count_ua_q28 = count_ua_q28 & 0x3FFF
        keep_at_hand(self, "full_scale", "shunt_register", "trigger", "read", "excess")
        keep_at_hand(self, "_finished_bus_mv", "_register")

    def set_trim(self, voltage_ppm: int, current_ppm: int) -> None:
        """Correct every later reading by these parts in a million, up to 100,000 either way."""
        self._voltage_trim_q16 = ((voltage_ppm << 16) + _MILLION // 2) // _MILLION
        self._current_trim_q16 = ((current_ppm << 16) + _MILLION // 2) // _MILLION

    def identify(self, i2c: I2C) -> bool:
        """Reset the chip, and return whether it is the kind that the profile names."""
        i2c.writeto(self.address, _RESET)
        return self._register(i2c, self.settings_register) == self.after_reset

    def trigger(self, i2c: I2C) -> None:
        i2c.writeto(self.address, self.settings)  # writeto_mem would allocate on an RP2040

    @micropython.native
    def read(self, i2c: I2C) -> bool:
        """Take the finished conversion into bus_mv and counts. Return False if there is none."""
        bus_mv = self._finished_bus_mv(i2c)
        if bus_mv < 0:
            return False
        self.bus_mv = bus_mv + ((bus_mv * self._voltage_trim_q16 + 0x8000) >> 16)
        counts = self._register(i2c, self.shunt_register)
        if counts > 32767:
            counts -= 65536
        full_scale = self.full_scale
        if counts < full_scale:  # a saturated reading stays saturated
            counts += (counts * self._current_trim_q16 + 0x8000) >> 16
        if counts > full_scale:
            counts = full_scale
        elif counts < -full_scale:
            counts = -full_scale
        self.counts = counts
        return True

    def latest_mv(self, i2c: I2C) -> int:
        """Return the newest voltage of a chip that converts continuously, in one transfer."""
        bus_mv = self._bus_mv(i2c)
        return bus_mv + ((bus_mv * self._voltage_trim_q16 + 0x8000) >> 16)

    def to_counts(self, microamps: int) -> int:
        return microamps * self.shunt_uohm // (1000 * self.count_nv)

    def limit_counts(self, microamps: int) -> int:
        """Return a limit on the current, lowered to one that the chip can still see exceeded."""
        return max(1, min(self.to_counts(microamps), self.full_scale - (self.full_scale >> 5)))

    @micropython.native
    def excess(self, limit_counts: int) -> int:
        """Return how far the last current was over a limit, in 1/256 of it."""
        counts = self.counts
        if counts >= self.full_scale:
            return 256  # saturated: the true current may be anything
        if counts <= 0:
            return -256
        return ((counts - limit_counts) << 8) // limit_counts

    def to_microamps(self, counts: int) -> int:
        fraction_q14 = counts * self._count_ua_q14 + (counts * self._count_ua_q28 >> 14)
        return counts * self._count_ua + ((fraction_q14 + 0x2000) >> 14)

    def _finished_bus_mv(self, i2c: I2C) -> int:
        """Return the bus voltage, or -1 if no conversion has finished since `trigger`."""
        raise NotImplementedError

    def _bus_mv(self, i2c: I2C) -> int:
        raise NotImplementedError

    @micropython.native
    def _register(self, i2c: I2C, register: int) -> int:
        word = self._word
        i2c.readfrom_mem_into(self.address, register, word)
        return word[0] << 8 | word[1]

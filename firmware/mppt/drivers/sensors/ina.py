"""What TI's current monitors share: 16-bit registers, and one conversion on request.

Asking for each conversion fixes when it is taken, and rewrites the settings every time, so a chip
that has reset itself costs one reading at most. Currents stay in counts of the shunt register:
the chip's own current and power registers only lose resolution.
"""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from machine import I2C

_CONFIG = const(0)
_SHUNT = const(1)
_RESET = b"\x00\x80\x00"


class Ina:
    count_nv = 1  # one count of the shunt register
    full_scale = 0  # in counts
    one_shot = b""  # the register number and the configuration that start a conversion
    after_reset = 0  # the configuration that tells this chip from its relatives

    def __init__(self, address: int, shunt_uohm: int) -> None:
        self.address = address
        self.shunt_uohm = shunt_uohm
        self.bus_mv = 0
        self.counts = 0
        self._word = bytearray(2)

    def identify(self, i2c: I2C) -> bool:
        """Reset the chip, and return whether it is the kind that the profile names."""
        i2c.writeto(self.address, _RESET)
        return self._register(i2c, _CONFIG) == self.after_reset

    def trigger(self, i2c: I2C) -> None:
        i2c.writeto(self.address, self.one_shot)  # writeto_mem would allocate on an RP2040

    def read(self, i2c: I2C) -> bool:
        """Take the finished conversion into bus_mv and counts. Return False if there is none."""
        bus_mv = self._finished_bus_mv(i2c)
        if bus_mv < 0:
            return False
        counts = self._register(i2c, _SHUNT)
        self.counts = counts - 65536 if counts > 32767 else counts
        self.bus_mv = bus_mv
        return True

    def to_counts(self, microamps: int) -> int:
        return microamps * self.shunt_uohm // (1000 * self.count_nv)

    def limit_counts(self, microamps: int) -> int:
        """Return a limit on the current, lowered to one that the chip can still see exceeded."""
        return max(1, min(self.to_counts(microamps), self.full_scale - (self.full_scale >> 5)))

    def excess(self, limit_counts: int) -> int:
        """Return how far the last current was over a limit, in 1/256 of it."""
        if self.counts >= self.full_scale:
            return 256  # saturated: the true current may be anything
        return ((self.counts - limit_counts) << 8) // limit_counts if self.counts > 0 else -256

    def to_microamps(self, counts: int) -> int:
        return counts * self.count_nv * 1000 // self.shunt_uohm

    def _finished_bus_mv(self, i2c: I2C) -> int:
        """Return the bus voltage, or -1 while the conversion is not finished."""
        raise NotImplementedError

    def _register(self, i2c: I2C, register: int) -> int:
        word = self._word
        i2c.readfrom_mem_into(self.address, register, word)
        return word[0] << 8 | word[1]

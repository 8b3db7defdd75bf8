"""The message of readings: JSON that is rewritten in place, so that publishing allocates nothing.

Each value has a slot of fixed width. JSON allows the spaces that pad it.
"""

import micropython
from micropython import const

from mppt.network import packets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mppt.controller import Controller
    from mppt.history.ledger import Ledger

_NUMBER_BYTES = const(12)  # a sign, ten digits and a point
_WORD_BYTES = const(22)
_NULL = b"        null"
_SPACE = const(32)
_MINUS = const(45)
_POINT = const(46)
_ZERO = const(48)
_WORDS = ("energy_wh", "state", "limit")  # the energy is too large for a small integer


class Readings:
    def __init__(self, controller: Controller, ledger: Ledger, topic: str) -> None:
        self._controller = controller
        self._ledger = ledger
        self._shown_total = b""
        self._shown_words = {"state": "", "limit": ""}
        self._quoted: dict[str, bytes] = {}
        self.keys = ["power_w", "voltage_v", "current_a"] + list(_WORDS)
        if controller.charger is not None:
            self.keys += ["battery_v", "battery_a"]
        if controller.temperature is not None:
            self.keys.append("temp_battery_c")
        packet = packets.publish(topic, b"{" + b",".join(map(_slot, self.keys)) + b"}", False)
        self._ends = {key: packet.find(_slot(key)) + len(_slot(key)) for key in self.keys}
        # The broker's answer to the ping shows that it has taken the readings.
        self.packets = bytearray(packet + packets.PINGREQ)

    def update(self) -> None:
        self._update_panel()
        self._update_battery()
        self._word("state", self._controller.state())
        self._word("limit", self._controller.limit() or "none")
        if self._ledger.stored_total != self._shown_total:
            self._update_energy()

    def _update_panel(self) -> None:
        sensors = self._controller.sensors
        microamps = sensors.panel.to_microamps(sensors.counts)
        self._sensed("voltage_v", sensors.mv, 3)
        self._sensed("current_a", microamps, 6)
        # With the output off, a sensor's offset would show as a little power all night.
        stage = self._controller.stage
        harvesting = stage.on or sensors.counts >= stage.least_counts
        self._sensed("power_w", _microwatts(sensors.mv, microamps) if harvesting else 0, 6)

    def _update_battery(self) -> None:
        output, probe = self._controller.sensors.output, self._controller.temperature
        if output is not None and "battery_v" in self._ends:
            self._sensed("battery_v", output.bus_mv, 3)
            self._sensed("battery_a", output.to_microamps(output.counts), 6)
        if probe is not None:
            self._number("temp_battery_c", probe.tenths_c, 1)

    def _update_energy(self) -> None:
        """This allocates a little, just after each save has collected the garbage."""
        self._shown_total = self._ledger.stored_total
        microwatt_hours = int(self._shown_total) // 3600
        whole, millionths = divmod(microwatt_hours, 1_000_000)
        self._text("energy_wh", _padded(f"{whole}.{millionths:06d}", _WORD_BYTES))

    def _sensed(self, key: str, value: int, decimals: int) -> None:
        """A sensor that does not answer has no value, rather than its last."""
        self._number(key, None if self._controller.sensors.misses else value, decimals)

    def _number(self, key: str, value: int | None, decimals: int) -> None:
        if value is None:
            self._text(key, _NULL)
        else:
            _write_decimal(self.packets, self._ends[key], value, decimals)

    def _word(self, key: str, word: str) -> None:
        if word not in self._quoted:
            self._quoted[word] = _padded('"' + word[: _WORD_BYTES - 2] + '"', _WORD_BYTES)
        if word != self._shown_words[key]:
            self._shown_words[key] = word
            self._text(key, self._quoted[word])

    def _text(self, key: str, text: bytes) -> None:
        start = self._ends[key] - len(text)
        for index in range(len(text)):  # an iterator would make the frame too large for the stack
            self.packets[start + index] = text[index]


def _padded(text: str, width: int) -> bytes:
    return (" " * (width - len(text)) + text).encode()


def _slot(key: str) -> bytes:
    width = _WORD_BYTES if key in _WORDS else _NUMBER_BYTES
    return ('"' + key + '":' + " " * width).encode()


def _microwatts(mv: int, microamps: int) -> int:
    """Multiply in parts, so that no product leaves the small integers below a kilowatt."""
    volts, rest_mv = mv // 1000, mv % 1000
    return volts * microamps + rest_mv * (microamps // 1000) + rest_mv * (microamps % 1000) // 1000


@micropython.native
def _write_decimal(buffer: bytearray, end: int, value: int, decimals: int) -> None:
    """Fill the slot that ends here with value / 10**decimals, from its last digit backwards."""
    rest = abs(value)
    at = end
    point = end - 1 - decimals
    while rest or at >= point:  # there is always a digit before the point
        at -= 1
        if at == point:
            buffer[at] = _POINT
        else:
            buffer[at] = _ZERO + rest % 10
            rest //= 10
    if value < 0:
        at -= 1
        buffer[at] = _MINUS
    while at > end - _NUMBER_BYTES:
        at -= 1
        buffer[at] = _SPACE

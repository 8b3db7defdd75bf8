"""The probes of the battery's temperature that a profile can name."""

from mppt.lazy import lazy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, Protocol

    class Probe(Protocol):
        fault: str  # why the last reading failed

        def read(self) -> int | None:
            """Work for about a millisecond at most. Return tenths of a °C, if a reading is done."""


PROBES: dict[str, Callable[[dict[str, Any]], Probe]] = {
    "ds18b20": lazy("drivers.probes.ds18b20", "Ds18b20"),
    "ntc": lazy("drivers.probes.ntc", "Ntc"),
}

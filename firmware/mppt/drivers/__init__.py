"""The sensors and power stages that a profile can name."""

from mppt.lazy import lazy

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from mppt.drivers.sensors.ina import Ina
    from mppt.drivers.stages.stage import Stage

SENSORS: dict[str, Callable[[int, int], Ina]] = {
    "ina219": lazy("drivers.sensors.ina219", "Ina219"),
    "ina226": lazy("drivers.sensors.ina226", "Ina226"),
    "ina228": lazy("drivers.sensors.ina228", "Ina228"),
}
STAGES: dict[str, Callable[[dict[str, Any]], Stage]] = {
    "buck": lazy("drivers.stages.buck", "Buck"),
    "sync-buck": lazy("drivers.stages.sync_buck", "SyncBuck"),
    "boost": lazy("drivers.stages.boost", "Boost"),
    "load": lazy("drivers.stages.load", "Load"),
}

"""What one tracker did under one sky, all from the simulator's true values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pvpeak.errors import Notice
from pvpeak.weather.skies import Sky


class TraceRow(NamedTuple):
    """The powers and the panel's voltages are means since the row before."""

    time_s: float
    power_w: float
    available_w: float
    voltage_v: float
    v_mp: float  # where the true peak is
    irradiance_w_m2: float
    temp_cell_c: float
    output_v: float
    stretch: int = 1  # of the sky. Each is a run of its own, and the time counts on through them


@dataclass(frozen=True)
class Score:
    """`efficiency` is the energy harvested over the energy available at the true peak."""

    tracker: str
    efficiency: float
    energy_available_j: float
    energy_harvested_j: float
    simulated_s: float
    wall_s: float
    energy_delivered_j: float  # into the battery or the load
    peak_inductor_a: float | None  # of a stage of real parts
    highest_battery_v: float | None  # of a battery that is not ideal
    trace: list[TraceRow] = field(default_factory=list, repr=False)
    obstacles: list[Notice] = field(default_factory=list, repr=False)  # to reaching the peak

    def to_dict(self) -> dict[str, float | str]:
        return {name: value for name, value in vars(self).items() if isinstance(value, _PLAIN)}


_PLAIN = (str, float, int)


def combine(sky: Sky, scores: Sequence[Score]) -> Score:
    """Return a sky's score from those of its stretches. The efficiency is their weighted mean."""
    weights = [stretch.weight for stretch in sky.stretches]
    weighted = sum(s.efficiency * weight for s, weight in zip(scores, weights, strict=True))
    trace: list[TraceRow] = []
    start_s = 0.0
    for stretch, score in enumerate(scores, 1):
        trace += (row._replace(time_s=start_s + row.time_s, stretch=stretch) for row in score.trace)
        start_s += score.simulated_s
    return Score(
        tracker=scores[0].tracker,
        efficiency=weighted / sum(weights),
        energy_available_j=sum(score.energy_available_j for score in scores),
        energy_harvested_j=sum(score.energy_harvested_j for score in scores),
        simulated_s=start_s,
        wall_s=sum(score.wall_s for score in scores),
        energy_delivered_j=sum(score.energy_delivered_j for score in scores),
        peak_inductor_a=highest(score.peak_inductor_a for score in scores),
        highest_battery_v=highest(score.highest_battery_v for score in scores),
        trace=trace,
        obstacles=list({o.code: o for score in scores for o in score.obstacles}.values()),
    )


def highest(values: Iterable[float | None]) -> float | None:
    return max((value for value in values if value is not None), default=None)

"""What is to be simulated: a rig, its sky and its faults, from what the user gave."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pvpeak.documents import Source
from pvpeak.errors import InputError, Notice
from pvpeak.models import PanelModel
from pvpeak.sim.board import SimulatedBoard
from pvpeak.sim.faults import Fault
from pvpeak.sim.plant.panels.measured_panel import read_panel_curve
from pvpeak.sim.plant.panels.modules import MODULES
from pvpeak.sim.plant.panels.user_panel import user_panel
from pvpeak.sim.plant.plant import Plant
from pvpeak.sim.rig import RIGS, Rig, load_rig
from pvpeak.sim.rig.rig_file import panel_files
from pvpeak.sim.rig.sizing import describe_parts, rig_to_suit
from pvpeak.tables import Readable
from pvpeak.weather.skies import SKIES, Sky, load_sky
from pvpeak.weather.weather import Weather


@dataclass(frozen=True)
class Scenario:
    rig: Rig
    sky: Sky
    faults: tuple[Fault, ...]
    seed: int
    notes: tuple[str, ...]
    warnings: tuple[Notice, ...]

    def endless_board(self) -> SimulatedBoard:
        """Return a board under the sky's last stretch, which repeats for ever."""
        weather = self.sky.stretches[-1].weather
        board = SimulatedBoard(Plant(self.rig, weather, self.seed, repeat=True))
        for fault in self.faults:
            fault.schedule(board)
        return board

    def check_faults_begin(self, seconds: float) -> None:
        """Refuse a fault that a run of this length would not reach."""
        for fault in self.faults:
            if fault.start_s >= seconds:
                raise InputError(
                    f"The fault {fault.name} would never happen: it begins at {fault.start_s:g} s, "
                    f"and the run ends at {seconds:g} s. Start it sooner, or run for longer.",
                    code="fault-never-happened",
                )


def load_scenario(
    rig: Source | Rig,
    weather: Readable | Weather,
    panel: Source | PanelModel | None = None,
    faults: Sequence[str] = (),
    seed: int = 0,
    **weather_choices: Any,
) -> Scenario:
    """`weather_choices` go to `load_sky`. With a panel, the reference rig is scaled to suit it."""
    if not isinstance(seed, int) or seed < 0:
        raise InputError(f"The seed must be a whole number from 0, not {seed!r}.")
    planned = tuple(Fault.parse(text) for text in faults)
    parts = rig if isinstance(rig, Rig) else load_rig(rig)
    if panel is not None:
        parts = replace(parts, panel=user_panel(panel))
    sky = load_sky(weather, seed, parts.panel.substrings, **weather_choices)
    notes: list[str] = list(sky.notes)
    warnings = list(sky.warnings)
    if panel is not None and rig == "reference":
        parts = rig_to_suit(parts.panel, brightest(sky))
        notes.append(f"The panel is on {describe_parts(parts)}. For other parts, give a rig.")
    if parts.panel.curve is not None:
        warnings += read_panel_curve(parts.panel.curve).warnings
        notes.append("The rig's panel is a measured curve, which the weather does not change.")
    for fault in planned:
        fault.check(parts)
    return Scenario(parts, sky, planned, seed, tuple(notes), tuple(warnings))


def brightest(sky: Sky) -> float:
    """Return the most W/m² that the sky gives."""
    return max(float(part.weather.irradiance.max()) for part in sky.stretches)


def files_read(rig: str, weather: str, panel: str | None = None) -> list[Path]:
    """Return the user's files behind these names, so that no output overwrites one."""
    files = [] if weather in SKIES else [Path(weather)]
    if rig not in RIGS:
        files += [Path(rig), *panel_files(load_rig(rig))]
    if panel and panel not in MODULES:
        files.append(Path(panel))
    return files

"""Pictures of a model alone: predicted families of curves, and a datasheet's curve."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from pvpeak.models import PanelModel, predict
from pvpeak.models.predicted import PredictedCurve
from pvpeak.prefixes import PrefixedUnit
from pvpeak.views.figures import BLUE, COLOURS, DASHES, INK, RED, colour_scale, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# With more curves than this, the legend explains the colours and the dashes, and not each curve.
_MOST_NAMED = 8


class _Panels:
    """An I-V and a P-V panel side by side, in units that suit these curves."""

    def __init__(self, curves: Sequence[PredictedCurve], title: str) -> None:
        self.figure = new_figure(8, 3.8, title)
        self.current, self.power = self.figure.subplots(1, 2, sharex=True)
        self.amperes = PrefixedUnit.suiting(max(curve.key_points.i_sc for curve in curves), "A")
        self.watts = PrefixedUnit.suiting(max(curve.key_points.p_mp for curve in curves), "W")
        self.current.set(xlabel="Voltage (V)", ylabel=f"Current ({self.amperes.name})")
        self.power.set(xlabel="Voltage (V)", ylabel=f"Power ({self.watts.name})")

    def plot(self, voltage: Any, current: Any, label: str | None = None, **style: Any) -> None:
        self.current.plot(voltage, current * self.amperes.factor, label=label, **style)
        self.power.plot(voltage, voltage * current * self.watts.factor, **style)

    def add_key(self, label: str, **style: Any) -> None:
        self.current.plot([], [], label=label, **style)

    def finished(self) -> "Figure":
        for axes in (self.current, self.power):
            axes.set(xlim=(0, None), ylim=(0, None))
        return self.figure


def draw_predictions(curves: Sequence[PredictedCurve], name: str) -> "Figure":
    """Return the family. The condition with more values sets the colour, and the other the dash."""
    panels = _Panels(curves, f"Curves predicted from {name}")
    lights = [curve.irradiances[0] for curve in curves]
    temperatures = [curve.temp_cell for curve in curves]
    conditions = [(lights, "Irradiance", "W/m²"), (temperatures, "Cell temperature", "°C")]
    conditions.sort(key=lambda condition: -len(set(condition[0])))
    (coloured, quantity, colour_unit), (dashed, _, dash_unit) = conditions

    colours: dict[float, Any] = dict(zip(sorted(set(coloured)), COLOURS, strict=False))
    if on_scale := len(set(coloured)) > len(COLOURS):
        scale = colour_scale(panels.figure, coloured, f"{quantity} ({colour_unit})")
        colours = dict(zip(coloured, scale, strict=True))
    dashes = dict(zip(sorted(set(dashed)), _dashes(len(set(dashed))), strict=False))

    named = len(curves) <= _MOST_NAMED
    for curve, of_colour, of_dash in zip(curves, coloured, dashed, strict=True):
        label = f"{curve.conditions}: {panels.watts.text(curve.key_points.p_mp)}" if named else None
        style = {"color": colours[of_colour], "linestyle": dashes[of_dash]}
        panels.plot(curve.voltage, curve.current, label, linewidth=1.5 if named else 1, **style)
        for rank, peak in enumerate(curve.peaks):
            panels.plot(peak.v_mp, peak.i_mp, **_peak_style(colours[of_colour], rank, named))
    if not named:
        for value, colour in () if on_scale else colours.items():
            panels.add_key(f"{value:g} {colour_unit}", color=colour, linewidth=4)
        for value, dash in dashes.items():
            one_string = len(curves[0].irradiances) > 1
            label = curves[0].lighting if one_string else f"{value:g} {dash_unit}"
            panels.add_key(label, color=INK, linestyle=dash, linewidth=1)
    panels.add_key("Maximum power", **_peak_style(INK, 0, named))
    if any(len(curve.peaks) > 1 for curve in curves):
        panels.add_key("A lower peak", **_peak_style(INK, 1, named))
    return panels.finished()


def _dashes(count: int) -> list[Any]:
    """Return that many different dashes: the usual ones, and then ever longer strokes."""
    return [*DASHES, *((0, (3 * length, 4)) for length in range(1, count - len(DASHES) + 1))]


def _peak_style(colour: Any, rank: int, large: bool) -> dict[str, Any]:
    return {
        "color": colour,
        "markerfacecolor": "white" if rank else colour,
        "marker": "o",
        "markersize": 5 if large else 3,
        "linestyle": "",
        "zorder": 3,
    }


def draw_datasheet(model: PanelModel) -> "Figure":
    """Return a datasheet's model, with the three points that it passes through."""
    (curve,) = predict(model).curves
    panels, peak = (
        _Panels([curve], f"Model of the datasheet, for {curve.conditions}"),
        curve.peaks[0],
    )
    panels.plot(curve.voltage, curve.current, f"{model.kind.capitalize()}-diode model", color=BLUE)
    mark = {"linestyle": "", "clip_on": False, "zorder": 3}
    isc, voc = f"Isc: {panels.amperes.text(peak.i_sc)}", f"Voc: {peak.v_oc:.4g} V"
    mpp = f"MPP: {panels.watts.text(peak.p_mp)} at {peak.v_mp:.4g} V"
    panels.plot(0.0, peak.i_sc, isc, color=INK, marker="s", markersize=5, **mark)
    panels.plot(peak.v_oc, 0.0, voc, color=INK, marker="D", markersize=5, **mark)
    panels.plot(peak.v_mp, peak.i_mp, mpp, color=RED, marker="*", markersize=11, **mark)
    return panels.finished()

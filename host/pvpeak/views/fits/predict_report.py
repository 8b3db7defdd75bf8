"""Predicted curves: as a table of their peaks, as CSV, and as I-V and P-V families."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

from pvpeak.models.prediction import Prediction
from pvpeak.text import listed
from pvpeak.views.figures import COLOURS, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HEADINGS = ("Pmp (W)", "Vmp (V)", "Imp (A)", "Voc (V)", "Isc (A)")
_LINE_STYLES = ("-", "--", ":")


def _label(prediction: Prediction) -> str:
    lights = listed((f"{light:g}" for light in prediction.irradiances), most=6)
    return f"{lights} W/m² at {prediction.temp_cell:g} °C"


def print_predictions(predictions: Sequence[Prediction]) -> None:
    """Print each curve's key points, and under them any lower peaks."""
    rows: list[tuple[str, Sequence[str]]] = [("Conditions", _HEADINGS)]
    for prediction in predictions:
        for rank, peak in enumerate(prediction.peaks):
            cells = [f"{x:.5g}" for x in (peak.p_mp, peak.v_mp, peak.i_mp, peak.v_oc, peak.i_sc)]
            rows.append(("  a lower peak", cells[:3]) if rank else (_label(prediction), cells))
    width = max(len(label) for label, _ in rows)
    for label, row in rows:
        print(label.ljust(width), *(cell.rjust(9) for cell in row))


def curves_as_csv(predictions: Sequence[Prediction]) -> str:
    """Return every point. `curve` counts from 1, in the order of the table."""
    lines = ["voltage_v,current_a,power_w,curve"]
    for number, prediction in enumerate(predictions, 1):
        points = zip(prediction.voltage, prediction.current, strict=True)
        lines += [f"{volts:.9g},{amps:.9g},{volts * amps:.9g},{number}" for volts, amps in points]
    return "\n".join(lines) + "\n"


def draw_predictions(predictions: Sequence[Prediction]) -> "Figure":
    """Return the curves side by side. A filled mark is the global peak, a hollow one a local."""
    figure = new_figure(11, 4.8)
    current_axes, power_axes = figure.subplots(1, 2, sharex=True)
    styles = [(colour, line) for line in _LINE_STYLES for colour in COLOURS]
    for prediction, (colour, line) in zip(predictions, cycle(styles)):
        voltage, current = prediction.voltage, prediction.current
        label = f"{_label(prediction)}: {prediction.peaks[0].p_mp:.4g} W"
        current_axes.plot(voltage, current, line, color=colour, label=label)
        power_axes.plot(voltage, voltage * current, line, color=colour)
        for rank, peak in enumerate(prediction.peaks):
            fill = "white" if rank else colour
            for axes, height in ((current_axes, peak.i_mp), (power_axes, peak.p_mp)):
                axes.plot(peak.v_mp, height, "o", color=colour, markerfacecolor=fill, zorder=3)
    for axes, quantity in ((current_axes, "Current (A)"), (power_axes, "Power (W)")):
        axes.set(xlabel="Voltage (V)", ylabel=quantity, xlim=(0, None), ylim=(0, None))
    if len(predictions) <= len(styles):  # beyond that, styles repeat and a legend would mislead
        figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure

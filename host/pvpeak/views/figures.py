"""The style of every plot, and saving one. Needs no screen, and never touches pyplot."""

import io
import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pvpeak.errors import InputError, check_between
from pvpeak.output_files import write_file
from pvpeak.text import printable

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = COLOURS = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
)
GREY, INK = "#777777", "#222222"
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (9, 2)), (0, (2, 3)))
PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")

_DPI = 150
_MOST_PIXELS = 100e6  # 400 MB while it is drawn
_MOST_LEGEND_COLUMNS = 4
_LEGEND_POINTS, _SMALLEST_POINTS = 9.0, 5.0
_SMALLEST_SCALE = 0.7  # leaves the axes' text at 7 points, the least that journals ask for
# Journals refuse the Type 3 fonts that Matplotlib embeds by default. The salt and the missing
# dates make the same plot the same bytes.
_FILE_SETTINGS: dict[Any, Any] = {"pdf.fonttype": 42, "svg.hashsalt": "pvpeak"}
_NO_DATE = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


@dataclass(frozen=True)
class PlotFile:
    """Where a plot goes. A title, a size in inches or a dpi replaces the plot's own."""

    path: Path
    title: str | None = None
    size: tuple[float, float] | None = None
    dpi: int | None = None

    def __post_init__(self) -> None:
        if self.path.suffix.lower() not in PLOT_SUFFIXES:
            raise InputError(
                f"Cannot save a plot as {self.path}. End its name with .png, .svg or .pdf.",
                code="plot-format",
            )
        if self.dpi is not None:
            check_between("--dpi", self.dpi, 30, 1200)
        if self.size is not None:
            for inches in self.size:
                check_between("Each side of --size, in inches,", inches, 2, 50)
            if math.prod(self.size) * (self.dpi or _DPI) ** 2 > _MOST_PIXELS:
                raise InputError(
                    f"That plot would have over {_MOST_PIXELS / 1e6:.0f} million pixels. Lower "
                    "--size or --dpi.",
                    code="plot-size",
                )


def new_figure(width: float = 7.0, height: float = 5.0, title: str = "") -> "Figure":
    """Return an empty figure, sized in inches. Add axes with its `subplots` method."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), dpi=_DPI, layout="constrained")
    if title:
        _set_title(figure, title)
    return figure


def line_style(index: int) -> dict[str, Any]:
    """Return the colour and dashes of a series. 42 differ, and the first 7 do even in grey."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def colour_scale(figure: "Figure", values: Sequence[float], label: str) -> Any:
    """Return an array with a colour for each value, and explain them in a bar beside the panels."""
    from matplotlib import cm, colormaps, colors

    # Viridis prints well in grey. Its last tenth is too pale for a white page.
    colours = colors.ListedColormap([colormaps["viridis"](step) for step in range(230)])
    scale = cm.ScalarMappable(colors.Normalize(min(values), max(values)), colours)
    figure.colorbar(scale, ax=figure.axes, label=label, aspect=40, pad=0.02)
    return scale.to_rgba(list(values))  # type: ignore[arg-type]


def literal(text: str) -> str:
    """Return a user's text so that Matplotlib draws it as it is, and not as mathematics."""
    return printable(text).replace("$", r"\$")


def legend_beside(axes: "Axes") -> None:
    """Give one panel a legend of its own, to its right, in place of the shared one below."""
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=_LEGEND_POINTS)


def save_figure(figure: "Figure", plot: PlotFile | Path) -> None:
    """Finish `figure`, and replace the file with it, whole or not at all."""
    from matplotlib import rc_context

    plot = plot if isinstance(plot, PlotFile) else PlotFile(plot)
    kind, image = plot.path.suffix[1:].lower(), io.BytesIO()
    with warnings.catch_warnings(), rc_context(_FILE_SETTINGS):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a file name in another script
        warnings.filterwarnings("error", "constrained_layout not applied")
        try:
            finish_figure(figure, plot)
            figure.savefig(image, format=kind, dpi=plot.dpi or _DPI, metadata=_NO_DATE.get(kind))
        except UserWarning:
            raise InputError(
                "The plot's labels and legend leave no room for its curves. Give a larger --size.",
                code="plot-size",
            ) from None
    write_file(plot.path, image.getvalue())


def finish_figure(figure: "Figure", plot: PlotFile) -> None:
    """Apply the user's choices and the style, and put one legend under the panels."""
    if plot.title is not None:
        _set_title(figure, plot.title)
    scale = 1.0
    if plot.size is not None:
        scale = min(1.0, *(plot.size / figure.get_size_inches()))
        scale = max(scale, _SMALLEST_SCALE)
        _shrink_text_and_marks(figure, scale)
        figure.set_size_inches(*plot.size)
    for axes in figure.axes:
        _style(axes)
    legend_inches = _add_legend(figure, scale)
    if plot.size is None:  # the panels keep their height, however long the legend is
        figure.set_figheight(figure.get_figheight() + legend_inches)
    figure.align_ylabels()


def _set_title(figure: "Figure", title: str) -> None:
    figure.suptitle(literal(title), wrap=True, fontsize=12)


def _shrink_text_and_marks(figure: "Figure", scale: float) -> None:
    """A figure for one column of a journal has no room for the labels of a full page's."""
    from matplotlib.axis import Axis
    from matplotlib.collections import PathCollection
    from matplotlib.lines import Line2D
    from matplotlib.text import Text

    for text in set(figure.findobj(Text)):
        text.set_fontsize(scale * float(text.get_fontsize()))
    for axis in figure.findobj(Axis):  # ticks are made anew as the figure is laid out
        axis.set_tick_params(which="both", labelsize=axis.majorTicks[0].label1.get_fontsize())
    for axes in figure.axes:
        for artist in axes.get_children():
            if isinstance(artist, Line2D):
                artist.set_linewidth(scale * artist.get_linewidth())
                artist.set_markersize(scale * artist.get_markersize())
            elif isinstance(artist, PathCollection):
                artist.set_sizes(scale**2 * artist.get_sizes())


def _style(axes: "Axes") -> None:
    if axes.get_label() == "<colorbar>":
        return
    axes.set_axisbelow(True)
    axes.spines["top"].set_visible(False)
    if axes.yaxis.get_ticks_position() != "right":  # a twin shares the grid of its sibling
        axes.spines["right"].set_visible(False)
        axes.grid(color="#E4E4E4", linewidth=0.8)


def _add_legend(figure: "Figure", scale: float) -> float:
    """Name each labelled series once, in as many columns as fit. Return the height in inches."""
    entries: dict[str, Artist] = {}
    for axes in figure.axes:
        if axes.get_legend() is None:
            for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
                entries.setdefault(label, handle)
    if not entries or figure.legends:
        return 0.0
    columns, points = min(len(entries), _MOST_LEGEND_COLUMNS), scale * _LEGEND_POINTS
    while True:
        legend = figure.legend(
            entries.values(),
            entries,
            loc="outside lower center",
            ncols=columns,
            fontsize=points,
            frameon=False,
        )
        box = legend.get_window_extent()
        if box.width <= figure.bbox.width or points <= _SMALLEST_POINTS:
            return float(box.height / figure.dpi)
        legend.remove()
        if columns > 1:
            columns -= 1
        else:
            points -= 1

from pathlib import Path

import pytest
from matplotlib.image import imread

from pvpeak.cli.output_options import plot_file
from pvpeak.errors import InputError
from pvpeak.prefixes import PrefixedUnit
from pvpeak.views.figures import legend_beside, line_style, new_figure, save_figure


def drawn(series=2, label="series"):
    figure = new_figure(title="Its own title")
    for axes in figure.subplots(2):
        for index in range(series):
            axes.plot([0, 1], [0, index], label=f"{label} {index}", **line_style(index))
    return figure


@pytest.mark.parametrize(("size", "pixels"), [("4x3", (300, 400)), ("12,7 x 7.62 cm", (300, 500))])
def test_the_size_and_the_dpi_set_the_pixels(tmp_path, size, pixels):
    save_figure(drawn(), plot_file(tmp_path / "a.png", None, size, 100))
    assert imread(tmp_path / "a.png").shape[:2] == pytest.approx(pixels, abs=1)


@pytest.mark.parametrize(
    ("series", "label", "size"), [(30, "800 W/m² at 25 °C", None), (3, "long " * 12, "3.5x4")]
)
def test_a_legend_is_whole_and_covers_no_panel(tmp_path, series, label, size):
    figure = drawn(series, label)
    save_figure(figure, plot_file(tmp_path / "a.png", None, size, None))
    (legend,) = figure.legends
    box = legend.get_window_extent()
    assert len(legend.get_texts()) == series
    assert 0 <= box.x0 < box.x1 <= figure.bbox.width
    assert 0 <= box.y0 < box.y1 < min(axes.bbox.y0 for axes in figure.axes)


def test_a_panels_own_legend_is_beside_it_and_whole(tmp_path):
    figure = drawn()
    for axes in figure.axes:
        legend_beside(axes)
    save_figure(figure, tmp_path / "a.png")
    box = figure.axes[0].get_legend().get_window_extent()
    assert figure.axes[0].bbox.x1 <= box.x0 < box.x1 <= figure.bbox.width
    assert not figure.legends


def test_a_title_stays_text_and_the_same_plot_is_the_same_bytes(tmp_path):
    for name in ("a.svg", "b.svg"):
        save_figure(drawn(), plot_file(tmp_path / name, "Cell $x^$", None, None))
    assert "Cell" in (tmp_path / "a.svg").read_text("utf-8")
    assert "Its own title" not in (tmp_path / "a.svg").read_text("utf-8")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


def test_a_pdf_has_no_type_3_font(tmp_path):
    save_figure(drawn(), tmp_path / "a.pdf")
    assert b"/CIDFontType2" in (tmp_path / "a.pdf").read_bytes()
    assert b"/Type3" not in (tmp_path / "a.pdf").read_bytes()


def test_a_size_with_no_room_for_the_curves_is_refused(tmp_path):
    with pytest.raises(InputError, match="larger --size"):
        save_figure(drawn(30, "a long label"), plot_file(tmp_path / "a.png", None, "2x2", None))
    assert not (tmp_path / "a.png").exists()


@pytest.mark.parametrize(
    ("path", "size", "dpi", "cause"),
    [
        (None, "4x3", None, "Add --plot"),
        (Path("a.doc"), None, None, ".png"),
        (Path("a.png"), "wide", None, "16x12cm"),
        (Path("a.png"), "800x600", None, "in inches"),
        (Path("a.png"), None, 0, "--dpi"),
        (Path("a.png"), "40x40", 1200, "million pixels"),
    ],
)
def test_a_plot_that_cannot_be_made_is_refused_before_any_work(path, size, dpi, cause):
    with pytest.raises(InputError, match=cause):
        plot_file(path, None, size, dpi)


@pytest.mark.parametrize(
    ("amperes", "text"), [(8.21, "8.21 A"), (0.76, "0.76 A"), (2.4e-5, "24 µA"), (-0.0, "0 A")]
)
def test_a_unit_suits_the_size(amperes, text):
    assert PrefixedUnit.suiting(amperes, "A").text(amperes) == text

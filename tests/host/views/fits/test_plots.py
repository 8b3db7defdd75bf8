from pathlib import Path

import numpy as np
import pytest

from pvpeak.curves import Curve, read_curve
from pvpeak.fitting import FitOptions, compare, fit_datasheet
from pvpeak.fitting.from_files.each_curve import fit_each
from pvpeak.fitting.from_files.one_model import fit_one_model
from pvpeak.models import predict
from pvpeak.views.figures import PlotFile, finish_figure
from pvpeak.views.fits.batch_plot import draw_batch
from pvpeak.views.fits.compare_plot import draw_comparison
from pvpeak.views.fits.fit_plot import draw_fits
from pvpeak.views.fits.predict_plot import draw_predictions
from tests.host.fitting.synthetic import PEAK, noisy_sweep


def legend(figure):
    finish_figure(figure, PlotFile(Path("unused.png")))
    key = figure.legends[0]
    return dict(zip((text.get_text() for text in key.get_texts()), key.legend_handles, strict=True))


def fitted_file(path, voltage, current, **options):
    rows = (f"{volts},{amps}" for volts, amps in zip(voltage, current, strict=True))
    path.write_text("\n".join(["voltage_v,current_a", *rows]))
    return fit_one_model([read_curve(path, **options)], FitOptions())


def test_a_fit_shows_points_curves_peak_residuals_and_what_was_left_out(tmp_path):
    voltage, current = noisy_sweep(low=0.1)
    figure = draw_fits([fitted_file(tmp_path / "a.csv", [0, 0, *voltage], [0, 0, *current])])
    measured, line, peak, left_out = legend(figure)
    assert measured == "Measured, 64 points"
    assert left_out.startswith("Left out: 2 points")
    assert float(peak.split()[1]) == pytest.approx(PEAK["p_mp"], rel=1e-3)
    assert line.startswith("Single-diode model, RMSE")
    _, power, residual = figure.axes
    assert power.lines[0].get_ydata() == pytest.approx(voltage * current)
    assert power.lines[1].get_ydata().max() == pytest.approx(PEAK["p_mp"], rel=1e-3)
    assert residual.lines[0].get_xdata() == pytest.approx(voltage)


def test_a_tiny_cell_is_drawn_in_microamperes():
    voltage, current = noisy_sweep()
    figure = draw_fits([fit_one_model([Curve(voltage / 30, current * 2e-5)], FitOptions())])
    assert [axes.get_ylabel() for axes in figure.axes[:2]] == ["Current (µA)", "Power (µW)"]


def test_joined_forward_and_reverse_sweeps_differ_in_colour_and_mark(tmp_path):
    voltage, current = noisy_sweep()
    both = np.r_[voltage, voltage[::-1]], np.r_[current, 1.05 * current[::-1]]
    entries = legend(draw_fits([fitted_file(tmp_path / "a.csv", *both, sweep="all")]))
    forward, reverse = entries["sweep 1 (forward)"], entries["sweep 2 (reverse)"]
    assert (forward.get_marker(), reverse.get_marker()) == (">", "<")
    assert forward.get_color() != reverse.get_color()


def test_many_fits_are_drawn_against_irradiance_without_what_was_not_determined():
    lights = np.linspace(400, 1000, 7)
    curves = [
        Curve(*noisy_sweep(high=18, photocurrent=light / 500), irradiance=light) for light in lights
    ]
    voltage, current = noisy_sweep(resistance_shunt=np.inf)
    curves.append(Curve(voltage, current + 2e-4 * voltage, irradiance=990))
    figure = draw_batch(list(fit_each(curves, FitOptions(), cores=1)))
    assert list(figure.axes[0].collections[-1].get_offsets()[:, 0]) == [*lights, 990]
    assert figure.axes[3].get_title("right") == "Not shown: 1 not determined"


def test_a_stepped_curve_among_many_is_set_apart():
    voltage, current = noisy_sweep()
    curves = [Curve(voltage, current)] * 6 + [Curve(voltage, current / (1 + (voltage > 9)))]
    figure = draw_batch(list(fit_each(curves, FitOptions(), cores=1)))
    (meaning,) = legend(figure)
    assert "steps" in meaning
    assert list(figure.axes[0].collections[-1].get_offsets()[:, 0]) == [7]


def test_a_method_keeps_its_colour_and_its_name_whichever_others_run():
    def annealing(methods):
        found = compare(*noisy_sweep(), 1, methods=methods, evaluations=100)
        line = legend(draw_comparison(found, "a.csv"))["Simulated annealing (sa)"]
        return line.get_color(), line.get_linestyle()

    assert annealing("sa") == annealing("aco,ica,sa")


def test_no_two_of_a_hundred_predicted_curves_look_alike():
    model = fit_datasheet(26.3, 7.61, 32.9, 8.21).panel_model
    family = predict(model, np.arange(100, 1001, 100), np.arange(0, 100, 10))
    lines = [
        line
        for line in draw_predictions(family.curves, "m").axes[0].lines
        if len(line.get_xdata()) > 1
    ]
    looks = {(tuple(line.get_color()), str(line._unscaled_dash_pattern)) for line in lines}
    assert len(looks) == 100

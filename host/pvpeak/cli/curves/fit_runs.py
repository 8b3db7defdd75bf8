"""What `pvpeak fit` does once its arguments are parsed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pvpeak.cli.curves.read_options import report_reading
from pvpeak.cli.fit_options import parse_conditions
from pvpeak.cli.printing import note, print_json, warn
from pvpeak.curves import Curve, joint_account
from pvpeak.documents import source_name
from pvpeak.errors import InputError, PvpeakError
from pvpeak.fitting import FitResult, Sweep, fit, fit_together
from pvpeak.models import PanelModel, save_model
from pvpeak.models.translation import translate
from pvpeak.output_files import write_file
from pvpeak.views.figures import save_figure
from pvpeak.views.fits import fit_summary as summary
from pvpeak.views.fits.fit_plot import Trace, plot_fit
from pvpeak.views.fits.fit_report import print_fit
from pvpeak.views.fits.fit_summary import Failed, Fitted, Outcome
from pvpeak.views.progress import progress_bar
from pvpeak.views.reading_output import account_of

_PULLED = 0.01  # of the peak power


@dataclass(frozen=True)
class Job:
    """How to read each file, and the keywords that `fit` and `fit_together` share."""

    read: Callable[[Path], list[Curve]]
    power_quadrant: bool
    irradiance: float | None
    temp_cell: float | None
    options: Mapping[str, Any]

    def curves(self, path: Path) -> list[Curve]:
        lit = [curve for curve in self.read(path) if curve.lit]
        return [curve.in_power_quadrant() for curve in lit] if self.power_quadrant else lit

    def fit(self, curve: Curve) -> FitResult:
        """Fit one curve. The result's warnings begin with the reader's."""
        result = fit(
            curve.voltage,
            curve.current,
            irradiance=self.irradiance,
            temp_cell=self.temp_cell,
            **self.options,
        )
        return replace(result, warnings=(*curve.warnings, *_pull(curve, result), *result.warnings))


@dataclass(frozen=True)
class Outputs:
    model: Path | None
    plot: Path | None
    summary: Path | None
    as_json: bool


def _pull(curve: Curve, result: FitResult) -> list[str]:
    """Warn when points far outside the power quadrant have drawn the fit away from the peak."""
    peak = result.key_points
    far = curve.current.min() < -peak.i_sc or curve.voltage.min() < -peak.v_oc
    at_peak = int((curve.voltage.clip(min=0) * curve.current).argmax())
    miss = abs(float(result.current(curve.voltage[at_peak])) / curve.current[at_peak] - 1)
    said = any("--power-quadrant" in warning for warning in result.warnings)
    if said or not far or miss < _PULLED:
        return []
    return [
        f"The fit misses the measured peak of power by {miss:.1%}, and the sweep runs far outside "
        "the power quadrant. To fit only the points that deliver power, give --power-quadrant."
    ]


def fit_one_model(files: list[Path], job: Job, outputs: Outputs, at: list[str] | None) -> None:
    """Fit one curve, or several together. Nothing is written until the fit has succeeded."""
    given = (
        parse_conditions(at, len(files)) if at else [(job.irradiance, job.temp_cell)] * len(files)
    )
    named, sweeps = [], []
    for path, conditions in zip(files, given, strict=True):
        curves = job.curves(path)
        report_reading(*joint_account(curves))
        for curve in curves:
            named.append((source_name(path), curve))
            sweeps.append(Sweep(curve.voltage, curve.current, *conditions))
    name, curve = named[0]
    _check_areas([curve for _, curve in named], outputs)
    doubts = [doubt for _, curve in named for doubt in curve.warnings]
    if len(sweeps) == 1:
        result = replace(job, irradiance=given[0][0], temp_cell=given[0][1]).fit(curve)
        inputs: object = account_of(name, curve)
    else:
        result = fit_together(sweeps, **job.options)
        result = replace(result, warnings=(*dict.fromkeys(doubts), *result.warnings))
        inputs = [account_of(*one) for one in named]
        name = " + ".join(dict.fromkeys(name for name, _ in named))
    if outputs.plot:
        traces = [
            Trace(summary.title_of(*one), one[1], _model_at(result.panel_model, sweep))
            for one, sweep in zip(named, sweeps, strict=True)
        ]
        save_figure(plot_fit(traces), outputs.plot)
    if outputs.model:
        save_model(result.panel_model, outputs.model)
    if outputs.summary:
        write_file(outputs.summary, summary.summary_csv([Fitted(name, curve, result)]))
    if outputs.as_json:
        print_json({**result.to_dict(), "input": inputs})
    else:
        note("")
        print_fit(result)
        if curve.per_cm2:
            print("\n  Every current, power and resistance is per cm².")
    for warning in result.warnings:
        if warning not in doubts:
            warn(warning)
    _say_saved(outputs)


def _check_areas(curves: list[Curve], outputs: Outputs) -> None:
    densities = [curve.per_cm2 for curve in curves]
    if any(densities) and not all(densities):
        raise InputError("Some curves are densities and some are currents. Give --area in cm².")
    if any(densities) and outputs.model:
        raise InputError(
            "A model file is in amperes, and this current is a density. Give the device's --area "
            "in cm², or --area 1 for a model of 1 cm²."
        )


def _model_at(model: PanelModel, sweep: Sweep) -> PanelModel:
    if (sweep.irradiance, sweep.temp_cell) == (model.irradiance, model.temp_cell):
        return model
    return translate(model, sweep.irradiance, sweep.temp_cell)


def fit_each(files: list[Path], job: Job, outputs: Outputs) -> None:
    """Fit every curve by itself. The failures are reported after all the rest are done."""
    with progress_bar() as bar:
        paths = bar.track(files, description="Fitting")
        outcomes = [outcome for path in paths for outcome in _outcomes(path, job)]
    failures = [outcome for outcome in outcomes if isinstance(outcome, Failed)]
    if len(failures) == len(outcomes) and len({failure.error for failure in failures}) == 1:
        raise InputError(failures[0].error)  # the fault is in the options
    for outcome in outcomes:
        if isinstance(outcome, Failed):
            named = outcome.name in outcome.error
            note(f"Failed: {outcome.error if named else f'{outcome.name}: {outcome.error}'}")
        else:
            report_reading(outcome.curve.notes, tuple(outcome.result.warnings))
    if outputs.summary and len(failures) < len(outcomes):
        write_file(outputs.summary, summary.summary_csv(outcomes))
        _say_saved(outputs)
    if outputs.as_json:
        print_json(summary.summary_json(outcomes))
    else:
        note("")
        summary.print_summary(outcomes)
    if failures:
        raise InputError(
            f"{len(failures)} of {len(outcomes)} could not be fitted. Each cause is given above."
        )


def _outcomes(path: Path, job: Job) -> list[Outcome]:
    name = source_name(path)
    try:
        curves = job.curves(path)
    except PvpeakError as error:
        return [Failed(name, str(error))]
    outcomes: list[Outcome] = []
    for curve in curves:
        try:
            outcomes.append(Fitted(name, curve, job.fit(curve)))
        except PvpeakError as error:
            outcomes.append(Failed(summary.title_of(name, curve), str(error)))
    return outcomes


def _say_saved(outputs: Outputs) -> None:
    for what, path in (
        ("model", outputs.model),
        ("plot", outputs.plot),
        ("summary", outputs.summary),
    ):
        if path:
            note(f"Saved the {what} as {path}")

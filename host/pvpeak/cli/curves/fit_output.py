"""What `pvpeak fit` saves and prints. Nothing is written until the fitting is over."""

from dataclasses import dataclass
from pathlib import Path

from pvpeak.cli.curves.read_options import report_reading
from pvpeak.cli.output_options import say_saved
from pvpeak.cli.printing import note, print_json, warn
from pvpeak.errors import InputError
from pvpeak.fitting.from_files.each_file import Batch
from pvpeak.fitting.from_files.one_model import Fitted
from pvpeak.fitting.from_files.selection import title_of
from pvpeak.fitting.reports.fit_text import fit_text
from pvpeak.models import save_model
from pvpeak.output_files import write_file
from pvpeak.text import counted, listed
from pvpeak.views.figures import PlotFile, save_figure
from pvpeak.views.fits.batch_plot import draw_batch
from pvpeak.views.fits.fit_plot import draw_fits
from pvpeak.views.fits.fit_summary import summary_csv, summary_table, warning_lines

_MOST_SKIPPED = 5
_MOST_NOTES = 40  # of the reader's; the summary and the JSON have every curve's


@dataclass(frozen=True)
class Outputs:
    model: Path | None
    plot: PlotFile | None
    summary: Path | None
    as_json: bool


def show_fit(fit: Fitted, outputs: Outputs) -> None:
    """Report one model. The reader's warnings have been printed already."""
    if outputs.plot:
        save_figure(draw_fits([fit]), outputs.plot)
    if outputs.model:
        save_model(fit.result.panel_model, outputs.model)
    if outputs.summary:
        write_file(outputs.summary, summary_csv([fit]))
    if outputs.as_json:
        print_json(fit.to_dict())
    else:
        note("")
        print(fit_text(fit.result))
        if fit.curves[0].per_cm2:
            print("\n  Every current, power and resistance is for 1 cm².")
    readers = {warning for curve in fit.curves for warning in curve.warnings}
    for warning in fit.result.warnings:
        if warning not in readers:
            warn(warning)
    _say_saved(outputs)


def show_batch(batch: Batch, outputs: Outputs) -> None:
    """Report every curve, and then fail if any did."""
    fits, failures = batch.fits, batch.failures
    report_reading(batch.notes[:_MOST_NOTES], ())
    if len(batch.notes) > _MOST_NOTES:
        note(f"  and {counted(len(batch.notes) - _MOST_NOTES, 'more note')}: see --summary.")
    if fits:
        if outputs.summary:
            write_file(outputs.summary, summary_csv(batch.outcomes))
        if outputs.plot:
            save_figure(draw_batch(fits), outputs.plot)
    if outputs.as_json:
        print_json(batch.to_dict())
    else:
        note("")
        print(summary_table(batch.outcomes), flush=True)
    _say_skipped(batch)
    for line in warning_lines(fits):
        warn(line)
    for failure in failures:
        which = f"{failure.title}: " if failure.curve else ""  # a reader's error names its file
        note(f"Failed: {which}{failure.error}")
    if fits:
        _say_saved(outputs)
    if failures:
        raise InputError(
            f"{len(failures)} of {len(batch.outcomes)} could not be fitted. Each cause is given "
            "above.",
            code="some-failed",
        )


def _say_skipped(batch: Batch) -> None:
    """Name the sweeps that were not fitted, with any warning that is about them alone."""
    if not batch.skipped:
        return
    note(f"Skipped, with no power to fit: {listed(map(title_of, batch.skipped), _MOST_SKIPPED)}")
    shared = {warning for fit in batch.fits for warning in fit.curves[0].warnings}
    for curve in batch.skipped[:_MOST_SKIPPED]:
        for warning in curve.warnings:
            if warning not in shared:
                warn(f"{title_of(curve)}: {warning}")


def _say_saved(outputs: Outputs) -> None:
    say_saved(model=outputs.model, plot=outputs.plot, summary=outputs.summary)

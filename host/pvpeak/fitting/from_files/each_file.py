"""Reading many files and fitting each of their curves. A bad file does not stop the rest."""

import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from pvpeak.curves import Curve, Curves
from pvpeak.documents import source_name
from pvpeak.errors import InputError, Notice, PvpeakError
from pvpeak.fitting.from_files.each_curve import Failed, Outcome, fit_each
from pvpeak.fitting.from_files.one_model import Fitted
from pvpeak.fitting.from_files.selection import selected
from pvpeak.fitting.from_files.workers import FORKS, map_on_cores
from pvpeak.fitting.options import FitOptions

Reader = Callable[[Path], Curves]
# Passes items through while it shows the progress, given their number and a description.
ProgressBar = Callable[[Iterable[Any], int, str], Iterable[Any]]

_FILES_WORTH_SPAWNING = 200  # a spawned worker takes as long to start as these take to read


@dataclass
class Batch:
    """Each curve's outcome in order, what the reader noted, and the sweeps with no power."""

    outcomes: list[Outcome] = field(default_factory=list)
    notes: list[Notice] = field(default_factory=list)
    skipped: list[Curve] = field(default_factory=list)

    @property
    def fits(self) -> list[Fitted]:
        return [one for one in self.outcomes if isinstance(one, Fitted)]

    @property
    def failures(self) -> list[Failed]:
        return [one for one in self.outcomes if isinstance(one, Failed)]

    def to_dict(self) -> dict[str, Any]:
        return {
            "fits": [one.to_dict() for one in self.fits],
            "failures": [
                {"file": one.title, "error": str(one.error), "code": one.error.code}
                for one in self.failures
            ],
            "skipped": [{"file": curve.file, "sweep": curve.sweep} for curve in self.skipped],
        }


def fit_files(
    paths: Sequence[Path],
    read: Reader,
    options: FitOptions,
    *,
    power_quadrant: bool,
    cores: int | None,
    progress: ProgressBar,
) -> Batch:
    """Fit every curve by itself.

    Raises:
        InputError: If everything fails in the same way, which puts the fault in the options.
    """
    contents = _read_all(paths, read, cores)
    batch = Batch()
    entries: list[Curve | Failed] = []
    for content in progress(contents, len(paths), "Reading"):
        if isinstance(content, Failed):
            entries.append(content)
            continue
        entries += selected(content, power_quadrant, options.irradiance, options.temp_cell)
        batch.notes += content.notes
        batch.skipped += [curve for curve in content if not curve.lit]

    curves = [entry for entry in entries if isinstance(entry, Curve)]
    # The imports and the curves last to the end. Hidden from the garbage collector, their memory
    # stays shared with the workers, and Python exits a tenth of a second sooner.
    gc.freeze()
    fits = fit_each(curves, options, cores)
    in_order = iter(list(progress(fits, len(curves), "Fitting")))
    batch.outcomes = [entry if isinstance(entry, Failed) else next(in_order) for entry in entries]
    if not batch.fits and len({str(one.error) for one in batch.failures}) == 1:
        error = batch.failures[0].error
        raise InputError(str(error), code=error.code)
    return batch


def _read_all(paths: Sequence[Path], read: Reader, cores: int | None) -> Iterator[Curves | Failed]:
    read_one = partial(_read, read)
    if any(str(path) == "-" or not path.is_file() for path in paths):
        return map(read_one, paths)  # standard input and pipes belong to this process
    if FORKS:
        # Importing SciPy takes as long as reading a thousand curves, so both happen at once. The
        # workers that fit are forked afterwards, and inherit it.
        return map_on_cores(read_one, paths, cores, partial(import_module, "scipy.optimize"))
    return map_on_cores(read_one, paths, cores if len(paths) >= _FILES_WORTH_SPAWNING else 1)


def _read(read: Reader, path: Path) -> Curves | Failed:
    try:
        return read(path)
    except PvpeakError as error:
        return Failed(source_name(path), error)

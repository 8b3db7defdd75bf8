"""A file's curves together, and their notes and warnings without repeats."""

from collections import Counter

from pvpeak.curves.curve import Curve
from pvpeak.errors import Notice
from pvpeak.text import counted, listed

_OF_ONE_CURVE = ("taken", "points-left-out", "damaged-rows")  # codes of notes
_MOST_TO_LIST = 12  # curves; more are summed up


class Curves(list[Curve]):
    """The curves of one file, in its order."""

    @property
    def notes(self) -> tuple[Notice, ...]:
        """What was taken from the file."""
        return _joint_notes(self) if len(self) <= _MOST_TO_LIST else _summed_notes(self)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """What may have been misread. One that is not about every curve begins with which."""
        sweeps: dict[Notice, list[int]] = {}
        for curve in self:
            for warning in curve.warnings:
                sweeps.setdefault(warning, []).append(curve.sweep)
        lit = [curve.sweep for curve in self if curve.lit]
        return tuple(
            warning if numbers == lit else _about(numbers, warning)
            for warning, numbers in sweeps.items()
        )

    def to_dict(self) -> dict[str, object]:
        """Return what `pvpeak read --json` prints."""
        return {"sweeps": [curve.to_dict() for curve in self], "warnings": list(self.warnings)}

    def __repr__(self) -> str:
        lines = [f"  {curve}" for curve in self[:_MOST_TO_LIST]]
        if len(self) > _MOST_TO_LIST:
            lines.append(f"  and {len(self) - _MOST_TO_LIST:,} more")
        title = counted(len(self), "curve") + (f" from {self[0].file}" if self else "")
        return "\n".join([title, *lines, *(f"Warning: {warning}" for warning in self.warnings)])


def _about(sweeps: list[int], warning: Notice) -> Notice:
    noun = "Sweep" if len(sweeps) == 1 else "Sweeps"
    return Notice(f"{noun} {listed(map(str, sweeps), most=6)}: {warning}", warning.code)


def _joint_notes(curves: Curves) -> tuple[Notice, ...]:
    """Give each curve's notes, from the first one that differs from the curve before."""
    notes: list[Notice] = []
    before: tuple[Notice, ...] = ()
    for curve in curves:
        is_same = [one == other for one, other in zip(curve.notes, before, strict=False)]
        notes += curve.notes[[*is_same, False].index(False) :]
        before = curve.notes
    return tuple(notes)


def _summed_notes(curves: Curves) -> tuple[Notice, ...]:
    """Give the notes that say how the first curve was read, and then totals."""
    notes = [note for note in curves[0].notes if note.code not in _OF_ONE_CURVE]
    notes += [n for curve in curves for n in curve.notes if n.code == "damaged-rows"][:1]
    points = counted(sum(curve.voltage.size for curve in curves), "point")
    taken = f"Taken: {points}, as {counted(len(curves), 'sweep')}"
    if dark := sum(not curve.lit for curve in curves):
        taken += f" ({dark:,} with no power)"
    notes.append(Notice(taken, "taken"))
    left_out: Counter[str] = Counter()
    for curve in curves:
        left_out.update({points.reason: points.voltage.size for points in curve.left_out})
    for reason, count in left_out.items():
        notes.append(Notice(f"Left out: {counted(count, 'point')} {reason}", "points-left-out"))
    return tuple(notes)

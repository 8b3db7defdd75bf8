"""What a file states beside its tables: the area, its own Isc and Voc, and the conditions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, fields

from pvpeak.curves.columns.conditions import ZERO_CELSIUS_K, in_w_per_m2, is_irradiance
from pvpeak.curves.columns.headings import Rank, parse_heading
from pvpeak.curves.units.statements import Statements
from pvpeak.tables import Rows, Sheet, Table
from pvpeak.tables.units import AREAS_CM2, Unit, split_unit

_AREA = re.compile(
    r"(?<![a-z])[aá]rea(?![a-z])|(?-i:Area)|fl(?:ä|ae)che|surface(?! area)|superf[ií]cie"
    r"|oppervlak\w*|powierzchnia|площадь|面[积積]|면적",
    re.IGNORECASE,
)
_I_SC = re.compile(r"(?<![a-z])[ij]_?(?:sc|cc)(?![a-z])|short.circuit.current", re.IGNORECASE)
_V_OC = re.compile(r"(?<![a-z])[vu]_?(?:oc|co)(?![a-z])|open.circuit.voltage", re.IGNORECASE)
_IRRADIANCE = re.compile(r"irradiance|intensity|illumination|bestrahlung\w*", re.IGNORECASE)
_TEMPERATURE = re.compile(
    r"^\W*(?:(?:cell|module|panel|sample|device)[ _]?)?temp(?:erature?)?(?![a-z]|[ _][a-z]{4})",
    re.IGNORECASE,
)
_AREAS_CM2 = AREAS_CM2 | {"μm": 1e-8, "um": 1e-8, "dm": 100.0, "in": 6.4516}
_AREA_UNIT = re.compile(r"(?<![a-zμ])(?:sq\.? ?)?([cmμud]?m|in(?=\^?2))(?![a-z])", re.IGNORECASE)
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_ABOUT_UNITS = re.compile(r"\b(?:units?|einheit|in)\b", re.IGNORECASE)
_ROWS_AT_EACH_END = 400


@dataclass(frozen=True)
class Area:
    cm2: float
    is_sure: bool


@dataclass(frozen=True)
class Metadata:
    """Every value that is stated, as a file may give one for each of its sweeps."""

    areas: list[Area] = field(default_factory=list)
    i_sc: list[float] = field(default_factory=list)  # A
    j_sc: list[float] = field(default_factory=list)  # A/cm²
    v_oc: list[float] = field(default_factory=list)  # V
    units: list[Unit] = field(default_factory=list)  # from lines such as "Current in mA"
    irradiance: list[float] = field(default_factory=list)  # W/m²
    temp_cell: list[float] = field(default_factory=list)  # °C

    def completed_by(self, other: "Metadata") -> "Metadata":
        """Return this, with whatever it does not state taken from `other`."""
        names = (kind.name for kind in fields(self))
        return Metadata(*(getattr(self, name) or getattr(other, name) for name in names))


class FileMetadata:
    """A table's own preamble outranks the rest of its sheet, which outranks the other sheets."""

    def __init__(self, sheets: list[Sheet]) -> None:
        self._of_sheet = {sheet: _metadata_in(sheet.rows) for sheet in sheets}
        self._of_file = Metadata()
        for metadata in self._of_sheet.values():
            self._of_file = self._of_file.completed_by(metadata)

    def nearest_to(self, table: Table) -> Metadata:
        of_sheet = self._of_sheet[table.sheet].completed_by(self._of_file)
        return _metadata_in(table.above).completed_by(of_sheet)


def _metadata_in(rows: Rows) -> Metadata:
    if len(rows) > 2 * _ROWS_AT_EACH_END:
        rows = rows[:_ROWS_AT_EACH_END] + rows[-_ROWS_AT_EACH_END:]
    found = Metadata(units=list(_stated_units(rows)))
    statements = Statements(rows)
    for stated in statements.labelled(_AREA):
        length = _AREA_UNIT.search(stated.words)
        scale = _AREAS_CM2[length[1].lower()] if length else 1.0
        is_sure = bool(length) and not _MAYBE_THOUSANDS.fullmatch(stated.written)
        found.areas.append(Area(abs(stated.value) * scale, is_sure))
    for label in (_I_SC, _V_OC, _IRRADIANCE):
        for stated in statements.labelled(label):
            unit, _ = split_unit(stated.words.strip(" :="))
            if unit and label is _I_SC and unit.base == "A":
                (found.j_sc if unit.per_area else found.i_sc).append(abs(stated.value) * unit.scale)
            elif unit and label is _V_OC and unit.base == "V":
                found.v_oc.append(abs(stated.value) * unit.scale)
            elif unit and label is _IRRADIANCE and is_irradiance(unit):
                found.irradiance.append(stated.value * in_w_per_m2(unit))
    for stated in statements.labelled(_TEMPERATURE):
        if re.search(r"\bK\b", stated.words):
            found.temp_cell.append(stated.value - ZERO_CELSIUS_K)
        elif re.search(r"C\b", stated.words):
            found.temp_cell.append(stated.value)
    return found


def _stated_units(rows: Rows) -> Iterator[Unit]:
    for row in rows:
        line = ", ".join(filter(None, row[:4]))[:200]
        has_a_number = re.search(r"(?<![m^-])\d", line)  # other than the 2 of cm2
        spans_columns = row[:1] == [""] and len(list(filter(None, row))) == 1  # a merged cell
        if not has_a_number and (spans_columns or _ABOUT_UNITS.search(line)):
            for part in re.split(r"[,;](?= ?\w+ \w)| and ", line):
                heading = parse_heading(part)
                if heading.unit and heading.is_named and heading.rank < Rank.AUXILIARY:
                    yield heading.unit

"""The model file: versioned JSON, which `fit -o` writes and `push` and `predict` read."""

import json
from os import PathLike
from pathlib import Path
from typing import Any, Protocol

from pvpeak.documents import read_json, reject_unknown_keys, source_name
from pvpeak.errors import InputError
from pvpeak.models.panel import PanelModel, model_kind
from pvpeak.models.parameters import Parameters
from pvpeak.models.quantities import PARAMETER_RANGES, Range
from pvpeak.output_files import write_file

VERSION = 1

_CONDITIONS = ("cells_in_series", "temp_cell", "irradiance", "alpha_sc", "beta_voc")
# What `fit --json` prints beside the model. They are passed over, so that its output loads too.
_REPORT_KEYS = (
    *("method", "objective", "points", "errors", "key_points", "standard_errors", "warnings"),
    *("at_bound", "not_determined", "per_cell", "explicit_deviation", "input"),
)


class HasModel(Protocol):
    """A fit's result."""

    @property
    def panel_model(self) -> PanelModel: ...


def as_panel_model(model: PanelModel | HasModel | str | PathLike[str]) -> PanelModel:
    """Return a model itself, the model of a fit's result, or the one in a file."""
    if isinstance(model, str | PathLike):
        return load_model(model)
    panel = getattr(model, "panel_model", model)
    if not isinstance(panel, PanelModel):
        raise InputError(
            f"A {type(model).__name__} is not a model. Give a fit's .panel_model, or the name of a "
            "model file.",
            code="not-a-model",
        )
    return panel


def model_to_dict(model: PanelModel) -> dict[str, Any]:
    """Return the content of a model file. Unknown conditions are left out."""
    # JSON has no infinity, and no NumPy scalars.
    values = model.parameters.to_dict()
    values["resistance_shunt"] = min(
        values["resistance_shunt"], PARAMETER_RANGES["resistance_shunt"].high
    )
    known = {key: value for key in _CONDITIONS if (value := getattr(model, key)) is not None}
    return {
        "version": VERSION,
        "model": model.kind,
        "parameters": {name: float(value) for name, value in values.items()},
        **{key: (int if key == "cells_in_series" else float)(known[key]) for key in known},
    }


def save_model(model: PanelModel, path: str | PathLike[str]) -> None:
    """Write a model file, whole or not at all."""
    if not isinstance(model, PanelModel):
        raise InputError(
            "save_model needs a model. Of a fit's result, pass its .panel_model.",
            code="not-a-model",
        )
    content = model_to_dict(model)
    _model_from(content)  # never write what would not load
    write_file(Path(path), json.dumps(content, indent=2) + "\n")


def load_model(path: str | PathLike[str]) -> PanelModel:
    """Read a model file, or the saved output of `pvpeak fit --json`."""
    content = read_json(path)
    try:
        return _model_from(content)
    except InputError as error:
        raise InputError(f"{source_name(path)}: {error}", code=error.code) from error


def _model_from(content: dict[str, Any]) -> PanelModel:
    version = content.get("version", VERSION)
    Range(1, 1e6, whole=True).check("The version", version)
    if version > VERSION:
        raise InputError(
            f"It is a version {version} model file, and this pvpeak reads up to version "
            f"{VERSION}. Upgrade pvpeak.",
            code="newer-version",
        )
    known = ("version", "model", "parameters", *_CONDITIONS, *_REPORT_KEYS)
    reject_unknown_keys(content, known, "The model file")
    values = content.get("parameters")
    if not isinstance(values, dict):
        raise InputError(
            'It has no "parameters" object. Make a model with: pvpeak fit FILE -o OUT',
            code="not-a-model",
        )
    kind = model_kind(content.get("model", "double" if "nNsVth_2" in values else "single"))
    conditions = {key: content.get(key) for key in _CONDITIONS}
    model = PanelModel(kind, _parameters_from(values, kind), **conditions)
    if model.beta_voc is not None and model.beta_voc >= 0:
        raise InputError(
            "beta_voc must be negative: Voc falls as the cells warm. Check its sign.",
            code="out-of-range",
        )
    return model


def _parameters_from(values: dict[str, Any], kind: str) -> Parameters:
    reject_unknown_keys(values, PARAMETER_RANGES, '"parameters"')
    for name, allowed in PARAMETER_RANGES.items():
        if kind == "single" and name.endswith("_2"):
            if name in values:
                raise InputError(
                    f'A single diode has no {name}. Set "model" to "double".', code="not-a-model"
                )
        elif name not in values:
            raise InputError(f'"parameters" lacks the key "{name}". Add it.', code="not-a-model")
        else:
            allowed.check(name, values[name])
    return Parameters(**{name: float(value) for name, value in values.items()})

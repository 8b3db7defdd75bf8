"""Diode models of a panel: their curves, other conditions, strings, and the model file."""

from pvpeak.models.circuit import Array
from pvpeak.models.model_file import load_model, save_model
from pvpeak.models.panel import ModelKind, PanelModel, thermal_voltage
from pvpeak.models.parameters import KeyPoints, Parameters
from pvpeak.models.predicted import Prediction
from pvpeak.models.prediction import predict

__all__ = [
    "Array",
    "KeyPoints",
    "ModelKind",
    "PanelModel",
    "Parameters",
    "Prediction",
    "load_model",
    "predict",
    "save_model",
    "thermal_voltage",
]

"""The commands that read curves and work with models."""

COMMANDS = ("fit", "read", "datasheet", "compare", "predict")

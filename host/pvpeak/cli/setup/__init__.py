"""The commands that set a board up."""

COMMANDS = ("flash", "doctor", "calibrate", "sweep", "push", "health", "set", "trim", "wifi")

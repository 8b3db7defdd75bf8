"""The commands that set a board up."""

COMMANDS = (
    "flash",
    "doctor",
    "calibrate",
    "sweep",
    "push",
    "pull",
    "health",
    "set",
    "trim",
    "wifi",
)

"""The commands that need no hardware."""

COMMANDS = ("simulate", "serve")

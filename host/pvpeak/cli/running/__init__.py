"""The commands for a board at work."""

COMMANDS = ("track", "plot")

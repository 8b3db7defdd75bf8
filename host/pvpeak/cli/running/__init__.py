"""The commands for a board at work."""

COMMANDS = ("status", "stop", "start", "track", "plot", "history")

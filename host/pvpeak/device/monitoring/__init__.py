"""Watching a board at work: its readings, their log, and sweeps at intervals."""

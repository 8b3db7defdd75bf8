"""The direct tracker, in tracker.py, and its parts."""

"""The power stages."""

"""Plots and live views of a board at work."""

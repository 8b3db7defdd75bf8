"""Plots and tables of fits and predictions."""

"""Fitting the curves of a user's files: one model for all of them, or a model for each."""

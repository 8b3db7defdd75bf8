"""Putting the firmware and a profile on a board."""

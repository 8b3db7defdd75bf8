"""The simulated panels."""

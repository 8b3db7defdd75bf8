"""The lifetime energy and the last days, kept in flash."""

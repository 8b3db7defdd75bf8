"""The numerical core: points, then a problem with its bounds, then a search and a polish."""

"""`pvpeak doctor`: what is wrong with a board, and what it does not guard against."""

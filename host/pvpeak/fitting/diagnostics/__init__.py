"""How far a fit can be relied on: its standard errors, and its warnings."""

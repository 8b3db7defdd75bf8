"""The live page of `pvpeak track --web`."""

"""Light and air temperature against time: from a file, or built in."""

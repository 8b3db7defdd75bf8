"""The current and voltage sensors, and their I2C bus."""

"""Everything outside the microcontroller, in true values."""

"""Board profiles: the wiring, the chip's pins and the battery's set points."""

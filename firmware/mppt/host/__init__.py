"""What serves the host: the serial link, its commands, and the stored settings."""

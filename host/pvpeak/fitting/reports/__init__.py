"""Results as text: what a command prints, and what `print(result)` prints in Python."""

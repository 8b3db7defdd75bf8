"""What a board's owner can change, and the checks that come before each change."""

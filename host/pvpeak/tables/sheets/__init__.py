"""From a file's bytes to rows of text cells. There is a module for each format."""

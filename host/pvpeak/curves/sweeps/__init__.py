"""From points in volts and amperes to curves.

`segments` finds where one sweep ends and the next begins, and `building` makes a curve of each.
A sweep that is `textbook` needs no further look.
`choice` numbers them and applies `--sweep`, and `hysteresis` compares the two directions.
"""

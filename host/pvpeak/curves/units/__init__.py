"""From the numbers as they are written to volts and amperes of delivered power.

`signs` turns the curve the right way up. `scales` finds the units, with the help of the file's
`metadata`, and `checks` warns where the result is at odds with physics or with a power column.
"""

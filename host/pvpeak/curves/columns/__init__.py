"""Which columns are voltage and current, and which rows belong together.

`layouts` gives a table a row for each point, and `tables` picks the tables worth reading. `named`
pairs the columns by their `headings`, and falls back on `unnamed`, which goes by their shape.
`points` then takes a pair's numbers, and `conditions` the light and temperature beside them.
"""

"""The one reader of CSV files as people save them.

`text` makes lines of bytes, `records` makes cells of lines, `headings` tells what a column holds,
`numbers` reads its cells, and `sheet` finds the table and puts these together.
"""

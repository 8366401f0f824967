"""The one reader of tables as people and loggers save them.

`records` makes cells of lines. `layout` finds the table, unless the file has `declared` it. `headings`
tells what a column holds, `header` picks the columns, `numbers` reads their cells, and `sheet` joins these.
"""

"""The most that intake accepts. A file past a limit is refused with the limit's figure."""

MAX_BYTES = 4 * 1024**3
MAX_UNZIPPED_BYTES = 8 * 1024**3
MAX_COMPRESSION_RATIO = 500
"""Tables shrink 5 to 50 times. It is checked once a file has grown past `RATIO_CHECKED_FROM`."""
RATIO_CHECKED_FROM = 32 * 1024**2

MAX_WORKBOOK_BYTES = 1024**3
"""Once unzipped. Unlike the other formats, a sheet is held whole in memory."""
MAX_SHEET_CELLS = 25_000_000
"""Rows times columns, from A1 to the last cell that holds something."""
MAX_SHEETS = 100
"""Sheets of a workbook, or members of an archive."""

MAX_COLUMNS = 1_250
MAX_CELL_BYTES = 32_767
MAX_LINE_BYTES = 2 * 1024**2
MAX_REJECTED_ROWS = 100_000
"""Past this, a setting is wrong rather than the rows, and reading stops."""
MAX_LEVELS = 1_200
"""The most distinct values that a column's profile lists, and so the most origins or developments
in a triangle: a century of months."""

"""From a stored result to what people read: pages, charts, CSV files and workbooks."""

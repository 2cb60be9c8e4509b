"""From a dataset's labels and values to one cumulative triangle for each segment."""

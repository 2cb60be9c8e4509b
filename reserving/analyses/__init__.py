"""One module or package for each analysis, found through its `ANALYSIS`."""

"""One module or package for each analysis, found through its `ANALYSIS`."""

FIRST = ("reserves", "regulatory", "annuity_prices", "law_reform")
"""The order in which pages list them. Any other comes after."""

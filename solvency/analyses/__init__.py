"""One module or package for each analysis, found through its `ANALYSIS`."""

FIRST = ("exit_tables", "yield_curve", "life_valuation", "business_plan", "capital")
"""The order in which pages list them. Any other comes after."""

"""One module or package for each analysis, found through its `ANALYSIS`."""

FIRST = (
    "portfolio",
    "empirical",
    "glm",
    "large_losses",
    "budget_contract",
    "international",
    "deviation",
)
"""The order in which pages list them. Any other comes after."""

"""Bring past costs to the level of the year that is priced."""

import pandas as pd


def trended(amount: pd.Series, year: pd.Series, rate: float, target_year: int) -> pd.Series:
    """amount × (1 + rate)^(target_year − year), from mid-year to mid-year."""
    return amount * (1 + rate) ** (target_year - year)

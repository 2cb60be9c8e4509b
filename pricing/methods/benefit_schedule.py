"""What a schedule of benefits pays."""

from collections.abc import Sequence

import numpy as np
import pandas as pd


def within_ceiling(due: pd.Series, ceiling: pd.Series, accounts: Sequence[pd.Series]) -> pd.Series:
    """Claims are paid in order, each up to what the earlier ones left of its account's ceiling."""
    earlier = due.groupby(list(accounts)).cumsum() - due
    return due.clip(upper=np.maximum(ceiling - earlier, 0))

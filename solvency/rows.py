"""Read the optional columns of policies and exits, and name the rows that need attention."""

import numpy as np
import pandas as pd

OLDEST_AGE = 120
LARGEST_AMOUNT = 1e15
ROWS_NAMED = 5


def name_rows(flags: pd.Series) -> str:
    """The lines of the first flagged rows, and how many more there are: "4, 9, 12 (+30)"."""
    lines = flags.index[flags.to_numpy(bool)]
    named = ", ".join(str(line) for line in lines[:ROWS_NAMED])
    return named if len(lines) <= ROWS_NAMED else f"{named} (+{len(lines) - ROWS_NAMED})"


def numbers(frame: pd.DataFrame, column: str) -> pd.Series:
    """NaN where the cell is empty, or the column absent."""
    if column not in frame:
        return pd.Series(np.nan, index=frame.index)
    return frame[column].astype("float64")


def years_of(frame: pd.DataFrame, column: str) -> pd.Series:
    """The calendar year of each date."""
    return frame[column].dt.year.astype("float64") if column in frame else numbers(frame, column)


def age_in(year: int | pd.Series, frame: pd.DataFrame) -> pd.Series:
    return numbers(frame, "age").fillna(year - years_of(frame, "birth_date"))


def seniority_in(year: int | pd.Series, frame: pd.DataFrame) -> pd.Series:
    return numbers(frame, "seniority").fillna(year - years_of(frame, "effective_date"))

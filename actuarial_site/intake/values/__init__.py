"""From columns of text to numbers, dates, periods, codes and levels."""

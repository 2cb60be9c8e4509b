"""From a book of business to a fitted model of each category."""

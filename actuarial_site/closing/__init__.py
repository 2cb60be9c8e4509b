"""Closing the books: comparison, sign-off, verification, roll forward and the study's report."""

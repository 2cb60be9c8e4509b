"""Reads files and computes analyses, with no database: for the workers and for `compute`."""

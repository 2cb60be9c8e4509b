"""Runs: an analysis, its inputs and parameters, and the stored result."""

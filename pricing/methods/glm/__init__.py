"""Generalised linear models on rating cells, fitted by Newton's method."""

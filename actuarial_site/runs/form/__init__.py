"""The launch form, generated from an analysis's parameters."""

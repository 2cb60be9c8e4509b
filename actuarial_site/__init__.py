"""Mizan, an insurer's actuarial workbench."""

__version__ = "0.1.0"

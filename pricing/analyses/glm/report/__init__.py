"""The tables of a GLM tariff."""

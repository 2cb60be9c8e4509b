"""The mathematics: arrays and frames in, dataclasses out."""

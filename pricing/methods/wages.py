"""Yearly series of wages."""

import numpy as np

from actuarial_site.maths.arrays import Floats, Integers
from actuarial_site.maths.smoothing import whittaker_henderson

from .exposure import NEVER, new_year


def yearly_means(starts: Integers, wages: Floats, years: Integers) -> Floats:
    """The mean over each year's days of a wage that changes on the days `starts`.

    The first wage also stands for all earlier days.
    """
    edges = np.concatenate([[-NEVER], starts[1:], [NEVER]])
    days = np.diff(np.clip(edges, new_year(years)[:, None], new_year(years + 1)[:, None]))
    return days @ wages / days.sum(axis=1)


def completed(known: Floats, guide: Floats) -> Floats:
    """Fills the NaN of `known`: its ratio to `guide` is interpolated, and held at both ends."""
    places, seen = np.arange(len(known)), ~np.isnan(known)
    return guide * np.interp(places, places[seen], (known / guide)[seen])


def smoothed(wages: Floats, smoothing: float) -> Floats:
    """Whittaker-Henderson of order 2 on the logarithms, which leaves a steady growth as it is."""
    return np.exp(whittaker_henderson(np.log(wages), np.ones(len(wages)), smoothing))

"""A zero-coupon curve: annual compounding, linear between its points, flat past its ends."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _

from .arrays import Floats

HIGHEST_LIKELY_RATE = 0.15
SHORTEST_LIKELY_CURVE = 10


@dataclass(frozen=True, eq=False)
class Curve:
    maturities: Floats
    """In years, strictly increasing."""
    rates: Floats

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Self:
        """Read `maturity` and `rate` in any order. A point may be repeated, not contradicted."""
        if frame.empty:
            raise InputError(
                "empty_curve", _("The curve has no rate. Give at least one maturity and its rate.")
            )
        points = frame[["maturity", "rate"]].drop_duplicates()
        clashes = points[points.duplicated("maturity", keep=False)]
        if not clashes.empty:
            clash = clashes[clashes["maturity"] == clashes["maturity"].iloc[0]]
            raise InputError(
                "conflicting_curve_rates",
                _(
                    "Rows {first} and {second} of the curve give two rates for maturity "
                    "{maturity:g}. Keep one of them."
                ),
                first=clash.index[0],
                second=clash.index[1],
                maturity=clash["maturity"].iloc[0],
            )
        points = points.sort_values("maturity")
        return cls(points["maturity"].to_numpy(float), points["rate"].to_numpy(float))

    def zero_rates(self, times: ArrayLike) -> Floats:
        return np.interp(np.asarray(times, dtype=float), self.maturities, self.rates)

    def discount_factors(self, times: ArrayLike) -> Floats:
        """v(t) = (1 + r(t))^-t, with t in years."""
        return (1 + self.zero_rates(times)) ** -np.asarray(times, dtype=float)

    def shifted(self, shift: float) -> Self:
        """The same curve with `shift` added to every zero rate."""
        return type(self)(self.maturities, self.rates + shift)


def unit_doubts(curve: Curve) -> Iterator[Message]:
    """Signs that rates are not decimals, or that maturities are not years."""
    extreme = int(np.abs(curve.rates).argmax())
    if abs(curve.rates[extreme]) > HIGHEST_LIKELY_RATE:
        yield Message(
            "curve_in_percent",
            _(
                "The curve's rate at maturity {maturity:g} is read as {rate:.2%}. If {rate:g}% was "
                "meant, divide the rates by 100 or write them with a % sign."
            ),
            maturity=curve.maturities[extreme],
            rate=curve.rates[extreme],
        )
    if curve.maturities[0] > 1:
        yield Message(
            "curve_starts_late",
            _(
                "The curve starts at {maturity:g} years, so earlier flows are discounted at that "
                "first rate. Check that its maturities are in years."
            ),
            maturity=curve.maturities[0],
        )


def check_curve(frame: pd.DataFrame) -> list[Message]:
    """What to tell the user who uploads this curve."""
    curve = Curve.from_frame(frame)
    notes = list(unit_doubts(curve))
    if repeated := len(frame) - len(curve.maturities):
        notes.append(
            Message(
                "repeated_curve_points",
                _("Rows that repeat a maturity and its rate are read once ({rows:,} in all)."),
                rows=repeated,
            )
        )
    if curve.maturities[-1] < SHORTEST_LIKELY_CURVE:
        notes.append(
            Message(
                "short_curve",
                _("The curve ends at maturity {maturity:g}. Later flows will take its last rate."),
                maturity=curve.maturities[-1],
            )
        )
    return notes

"""The zero-coupon rates that the market gives, from either input."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.maths.curve import Curve, unit_doubts
from solvency.methods.zero_rates import DAYS_IN_YEAR, actuarial_rates, bootstrap, zero_rates
from solvency.rows import name_rows

from .params import LONGEST_MATURITY

STALE_DAYS = 31


@dataclass(frozen=True, eq=False)
class Market:
    zero: Curve
    warnings: list[Message]
    quotes: pd.DataFrame | None = None
    par: Curve | None = None


def from_curve(frame: pd.DataFrame) -> Market:
    """A rate at maturity 0 discounts nothing: it only gives the rate at one year if none does."""
    curve = Curve.from_frame(frame)
    times = curve.maturities
    if times[0] == 0:
        times = np.union1d(times[1:], [1])
    return Market(Curve(times, curve.zero_rates(times)), list(unit_doubts(curve)))


def from_treasury(frame: pd.DataFrame) -> Market:
    days = (frame["maturity_date"] - frame["value_date"]).dt.days.astype(float)
    if (impossible := ~days.between(1, LONGEST_MATURITY * DAYS_IN_YEAR)).any():
        raise InputError(
            "impossible_maturity",
            _(
                "Treasury rates, row {rows}: the maturity date must be after the value date, by "
                "{years} years at most. Check that the two columns are not swapped."
            ),
            rows=name_rows(impossible),
            years=LONGEST_MATURITY,
        )
    quotes = frame.assign(
        days=days,
        maturity=days / DAYS_IN_YEAR,
        actuarial_rate=actuarial_rates(frame["rate"].to_numpy(), days.to_numpy()),
    ).sort_values("days", kind="stable")
    yields = quotes.groupby("maturity")["actuarial_rate"].mean()
    quoted = Curve(yields.index.to_numpy(), yields.to_numpy())
    years = np.arange(1.0, max(1, int(quoted.maturities[-1])) + 1)
    par = Curve(years, quoted.zero_rates(years))
    factors = bootstrap(par.rates)
    if (factors <= 0).any():
        raise InputError(
            "impossible_par_rates",
            _(
                "No zero-coupon rate fits the Treasury rates at {year:g} years: they rise too "
                "steeply. Check the rates around that maturity."
            ),
            year=years[(factors <= 0).argmax()],
        )
    warnings = [*unit_doubts(quoted), *_doubts(quotes)]
    return Market(Curve(years, zero_rates(factors, years)), warnings, quotes, par)


def _doubts(quotes: pd.DataFrame) -> Iterator[Message]:
    if (repeated := quotes.duplicated("days", keep=False)).any():
        yield Message(
            "repeated_maturities",
            _("Treasury rates, row {rows}: rates of the same maturity are averaged."),
            rows=name_rows(repeated),
        )
    if (stale := (quotes["value_date"].max() - quotes["value_date"]).dt.days > STALE_DAYS).any():
        yield Message(
            "stale_rates",
            _(
                "Treasury rates, row {rows}: the value date is over {days} days before the latest. "
                "They are used as given; check that the file holds one day's curve."
            ),
            rows=name_rows(stale),
            days=STALE_DAYS,
        )
    if quotes["days"].max() < DAYS_IN_YEAR:
        yield Message(
            "no_rate_at_one_year",
            _("No Treasury rate reaches one year, so the longest one stands for it."),
        )

"""Heads from payroll, and amounts in today's money."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from pricing.methods.wages import completed, smoothed, yearly_means
from pricing.minimum_wages import MinimumWages
from pricing.rating.factors import read_factors

from .params import DeviationParams

LOWEST_WAGE_RATIO = 0.5


def wage_series(years: range, money_year: int, params: DeviationParams) -> pd.DataFrame:
    """By year: both wages, raw and smoothed, and the `index` that leads to `money_year`."""
    given = pd.Series({row.year: row.wage for row in params.mean_wages}, dtype="float64")
    named = [years[0], years[-1], money_year, *given.index]
    span = np.arange(min(named), max(named) + 1)
    steps = _history(params).steps
    starts = np.array([step.start for step in steps], "datetime64[D]").astype(np.int64)
    minimum = yearly_means(starts, np.array([step.wage for step in steps]), span)
    mean = completed(np.asarray(given.reindex(span), float), minimum) if len(given) else minimum
    wages = pd.DataFrame({"minimum_wage": minimum, "mean_wage": mean}, index=span)
    for name in list(wages):
        wages[f"smoothed_{name}"] = smoothed(wages[name].to_numpy(), params.indexing.smoothing)
    followed = wages[f"smoothed_{params.indexing.index}"]
    return wages.assign(index=followed[money_year] / followed).rename_axis("year")


def _history(params: DeviationParams) -> MinimumWages:
    if params.minimum_wage_values is None:
        raise InputError("no_set", _("Choose the minimum wages.")).at("params.minimum_wages")
    return params.minimum_wage_values


def in_todays_money(
    earned: pd.DataFrame, wages: pd.DataFrame, params: DeviationParams
) -> pd.DataFrame:
    """Adds `exposure` in heads, `claims`, and `claims_today` and `technical_today`."""
    year = earned["year"].to_numpy()
    index, wage = wages[["index", "smoothed_mean_wage"]].to_numpy()[year - wages.index[0]].T
    factors = np.array([*params.development_factors, 1])
    claims = earned["incurred"] * factors[np.minimum(year.max() - year, len(factors) - 1)]
    return earned.assign(
        exposure=earned["payroll"] / wage,
        claims=claims,
        claims_today=claims * index,
        technical_today=earned["technical_premium"] * index,
    )


def with_sizes(rows: pd.DataFrame, params: DeviationParams) -> pd.DataFrame:
    """Adds `policy_year`, which numbers them, and its `size` and whether it is of the `largest`.

    The size is the headcount while covered, so that a policy that starts in December is not small.
    """
    policy, year = rows["policy"].to_numpy(), rows["year"].to_numpy()
    opens = np.append(True, (np.diff(policy) != 0) | (np.diff(year) != 0))
    group = opens.cumsum() - 1
    exposure, cover, premium = (
        np.bincount(group, rows[name]) for name in ("exposure", "cover", "charged_premium")
    )
    heads = pd.DataFrame({"size": (exposure / cover).round()})
    [size] = read_factors(heads, ["size"], [("size", params.size_bounds)])

    largest, years = np.zeros(len(premium), dtype=bool), year[opens]
    for each in np.unique(years):
        places = np.flatnonzero(years == each)
        count = int(params.largest_share * len(places) + 1e-9)
        largest[places[np.argpartition(-premium[places], count)[:count]]] = True
    sizes = pd.Categorical.from_codes(size.codes[group], pd.Index(size.levels))
    return rows.assign(policy_year=group, size=sizes, largest=largest[group])


def about_wages(wages: pd.DataFrame, params: DeviationParams) -> Iterator[Message]:
    history, given = _history(params), {row.year for row in params.mean_wages}
    first, last = int(history.steps[0].start[:4]), int(history.dated[:4])
    last = max(last, int(history.steps[-1].start[:4]))
    on_minimum = params.indexing.index == "minimum_wage"
    needed = [year for year in wages.index if on_minimum or year not in given]
    if any(not first <= year <= last for year in needed):
        template = _(
            "The minimum wages chosen run from {first} to {last}, and are held flat outside "
            "those years, where claims are then not indexed. Ask an administrator for a set with "
            "the other years, or give each year's mean wage and let the index follow it."
        )
        yield Message("wages_held_flat", template, first=first, last=last)
    if not given:
        template = _(
            "No mean wage is given, so heads are counted at the minimum wage. This overstates "
            "sizes and understates frequencies; deviations and loss ratios do not depend on it."
        )
        yield Message("no_mean_wage", template)
    elif on_minimum and (wages["mean_wage"] < LOWEST_WAGE_RATIO * wages["minimum_wage"]).any():
        template = _("A mean wage is far below the minimum wage. Check that it is a yearly amount.")
        yield Message("low_mean_wage", template)

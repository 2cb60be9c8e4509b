"""The tables of a study of large losses. Losses come sorted, and long series are thinned."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from actuarial_site.maths.arrays import Floats, Integers
from pricing.methods.concentration import lorenz
from pricing.methods.extremes import gamma_shape

from .thresholds import Tail

POINTS = 150
MIN_RANK = 5
Z_95 = 1.96
LEVELS = np.array([0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.99, 0.995, 0.999, 0.9999])
THRESHOLD = TableColumn("threshold", _("Threshold"), Unit.PRICE)
LAWS = {"gamma": _("Gamma"), "lognormal": _("Lognormal"), "pareto": _("Generalised Pareto")}


def _table(label: str, columns: Mapping[tuple[str, str, Unit], Any]) -> Table:
    frame = pd.DataFrame({name: cells for (name, _label, _unit), cells in columns.items()})
    return Table(label, [TableColumn(*each) for each in columns], frame)


def _ranks(low: int, high: int) -> Integers:
    """From the top, and ever further apart."""
    return np.unique(np.geomspace(low, high, POINTS).round().astype(np.int64))


def thresholds(tails: Sequence[Tail], retained: Tail, suggested: Tail | None) -> Table:
    return _table(
        _("Thresholds tried"),
        {
            ("threshold", _("Threshold"), Unit.PRICE): [each.threshold for each in tails],
            ("level", _("Quantile"), Unit.RATE): [each.share for each in tails],
            ("exceedances", _("Losses above"), Unit.COUNT): [len(each.excess) for each in tails],
            ("shape", _("Shape ξ"), Unit.FACTOR): [each.law and each.law.shape for each in tails],
            ("scale", _("Scale σ"), Unit.PRICE): [each.law and each.law.scale for each in tails],
            ("hill", _("Hill"), Unit.FACTOR): [each.hill for each in tails],
            ("anderson_darling", _("Anderson-Darling"), Unit.FACTOR): [
                each.statistics[0] for each in tails
            ],
            ("anderson_darling_p", _("Its p-value"), Unit.NUMBER): [
                each.p_values[0] for each in tails
            ],
            ("cramer_von_mises", _("Cramér-von Mises"), Unit.FACTOR): [
                each.statistics[1] for each in tails
            ],
            ("cramer_von_mises_p", _("Its p-value"), Unit.NUMBER): [
                each.p_values[1] for each in tails
            ],
            ("suggested", _("Suggested"), Unit.FLAG): [each is suggested for each in tails],
            ("retained", _("Retained"), Unit.FLAG): [each is retained for each in tails],
        },
    )


def quantiles(losses: Floats, tail: Tail) -> Table:
    observed, survival = np.quantile(losses, LEVELS), (1 - LEVELS) / (1 - tail.share)
    observed[(1 - LEVELS) * len(losses) < 1] = np.nan
    fitted = np.full(len(LEVELS), np.nan)
    if tail.law:
        with np.errstate(over="ignore"):
            fitted[survival < 1] = tail.threshold + tail.law.excess_at(survival[survival < 1])
    excess = [np.maximum(losses - each, 0).sum() / losses.sum() for each in observed]
    return _table(
        _("Quantiles"),
        {
            ("level", _("Quantile"), Unit.RATE): LEVELS,
            ("observed", _("Observed"), Unit.PRICE): observed,
            ("pareto", _("By the Pareto fit"), Unit.PRICE): np.where(
                np.isinf(fitted), np.nan, fitted
            ),
            ("excess_share", _("Cost above a cap there"), Unit.RATE): excess,
        },
    )


def concentration(losses: Floats) -> Table:
    shares = np.concatenate([np.linspace(0, 0.9, 46), np.linspace(0.9, 1, 51)[1:]])
    curve = np.interp(shares, *lorenz(losses, np.ones(len(losses)), losses))
    return _table(
        _("Lorenz curve"),
        {
            ("loss_share", _("Share of the losses, smallest first"), Unit.RATE): shares,
            ("cost_share", _("Share of the cost"), Unit.RATE): curve,
            ("diagonal", _("Equal losses"), Unit.RATE): shares,
        },
    )


def tail_plots(losses: Floats, threshold: float) -> dict[str, Table]:
    """The mean excess and Hill's estimate above some of the larger losses themselves."""
    mark_columns = (
        THRESHOLD,
        TableColumn("exceedances", _("Losses above"), Unit.COUNT),
        TableColumn("name", _("Name"), Unit.TEXT, levels={"threshold": _("Threshold")}),
    )
    frame = pd.DataFrame({"threshold": [threshold], "name": "threshold"})
    frame["exceedances"] = (losses > threshold).sum()
    tables = {"retained": Table(_("Threshold retained"), mark_columns, frame)}
    if len(losses) <= MIN_RANK:
        return tables
    top, reach = losses[::-1], max(len(losses) // 2, frame["exceedances"].iloc[0], 2 * MIN_RANK)
    levels = np.unique(top[_ranks(MIN_RANK, min(reach, len(losses) - 1))])
    count = len(losses) - np.searchsorted(losses, levels, side="right")
    levels, count = levels[count >= MIN_RANK], count[count >= MIN_RANK]
    if not len(levels):
        return tables
    mean, square, logs = (each.cumsum()[count - 1] / count for each in (top, top**2, np.log(top)))
    margin = Z_95 * np.sqrt(np.maximum(square - mean**2, 0) / (count - 1))
    excess, hill = mean - levels, logs - np.log(levels)

    def plot(label: str, name: str, unit: Unit, values: Floats, margin: Floats) -> Table:
        return _table(
            label,
            {
                ("threshold", _("Threshold"), Unit.PRICE): levels,
                ("exceedances", _("Losses above"), Unit.COUNT): count,
                (name, label, unit): values,
                ("low", _("95% from"), unit): np.maximum(values - margin, 0),
                ("high", _("95% to"), unit): values + margin,
            },
        )

    return tables | {
        "mean_excess": plot(_("Mean excess"), "mean_excess", Unit.PRICE, excess, margin),
        "hill": plot(
            _("Hill's estimate of ξ"), "hill", Unit.FACTOR, hill, Z_95 * hill / np.sqrt(count)
        ),
    }


def quantile_plots(losses: Floats, tail: Tail) -> dict[str, Table]:
    """The gamma and the lognormal are fitted to all losses, and the Pareto to those above."""
    from scipy.special import gammainccinv, ndtri

    def points(law: str, sample: Floats) -> pd.DataFrame:
        ranks = np.union1d(_ranks(1, len(sample)), np.linspace(1, len(sample), 30).astype(int))
        above = (ranks - 0.5) / len(sample)
        if law == "pareto" and tail.law:
            fitted = tail.threshold + tail.law.excess_at(above)
        elif law == "lognormal":
            fitted = np.exp(np.log(sample).mean() - np.log(sample).std() * ndtri(above))
        else:
            shape = gamma_shape(sample)
            fitted = gammainccinv(shape, above) * sample.mean() / shape
        frame = pd.DataFrame({"law": law, "fitted": fitted, "observed": sample[-ranks]})
        return frame[np.isfinite(fitted) & (fitted > losses[0] / 10)].assign(
            diagonal=frame["fitted"]
        )

    samples = {"gamma": losses, "lognormal": losses} if losses[-1] > 1.001 * losses[0] else {}
    if tail.law:
        samples["pareto"] = tail.threshold + tail.excess
    if not samples:
        return {}
    with np.errstate(over="ignore"):
        frame = pd.concat(points(law, sample) for law, sample in samples.items())
    columns = (
        TableColumn("law", _("Law"), Unit.TEXT, levels=LAWS),
        TableColumn("fitted", _("Quantile of the law"), Unit.PRICE),
        TableColumn("observed", _("Observed"), Unit.PRICE),
        TableColumn("diagonal", _("A perfect fit"), Unit.PRICE),
    )
    return {"quantile_plots": Table(_("Q-Q plots"), columns, frame)}


def years(frame: pd.DataFrame, threshold: float) -> dict[str, Table]:
    if "date" not in frame or frame["date"].isna().all():
        return {}
    amount = frame["amount"]
    parts = {"losses": 1, "amount": amount, "exceedances": amount > threshold}
    parts["excess"] = (amount - threshold).clip(lower=0)
    sums = pd.DataFrame(parts).groupby(frame["date"].dt.year.rename("year"), dropna=False).sum()
    columns = (
        TableColumn("year", _("Year"), Unit.INDEX),
        TableColumn("losses", _("Losses"), Unit.COUNT, summed=True),
        TableColumn("amount", _("Amount"), summed=True),
        TableColumn("exceedances", _("Losses above"), Unit.COUNT, summed=True),
        TableColumn("excess", _("Cost above the threshold"), summed=True),
    )
    return {"years": Table(_("Losses by year"), columns, sums.reset_index())}

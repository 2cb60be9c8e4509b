"""The overall figures of a reserving run. NaN stands for unknown until it is stored."""

import math
from collections.abc import Callable, Iterable
from operator import attrgetter

import numpy as np

from actuarial_site.core.messages import Text, _, phrase
from actuarial_site.core.results import Figure, Unit
from reserving.methods.estimate import Estimate
from reserving.methods.expected_losses import cape_cod_ratio
from reserving.methods.triangle import ratio

from .catalogue import SIMULATED, WITH_ERROR, name_of
from .closing import Closing
from .projection import Projection


def figure(value: float | np.ndarray, label: Text, unit: Unit = Unit.AMOUNT) -> Figure:
    return Figure(None if math.isnan(value) else float(value), label, unit)


def error_of(estimate: Estimate) -> float:
    return np.nan if estimate.total_standard_error is None else estimate.total_standard_error


def _independent(estimates: Iterable[Estimate]) -> float:
    return math.hypot(*map(error_of, estimates))


def _sum(closing: Closing, of: Callable[[Projection], float]) -> float:
    return math.fsum(map(of, closing.projections)) if closing.is_whole else np.nan


def overall_figures(closing: Closing) -> dict[str, Figure]:
    paid = _sum(closing, lambda each: each.segment.paid_to_date.sum())
    figures = _booked(closing, paid)
    latest = _sum(closing, lambda each: each.segment.triangle.latest.sum())
    figures["latest"] = figure(latest, _("Latest cumulative"))
    if closing.is_incurred:
        figures["paid"] = figure(paid, _("Paid to date"))
        figures["case_reserves"] = figure(latest - paid, _("Case reserves"))
    for method in closing.params.all_methods:
        figures |= _of_method(closing, method, paid)
    if closing.projections[0].value:
        figures |= _economic(closing)
    return figures


def _booked(closing: Closing, paid: float) -> dict[str, Figure]:
    selected = _sum(closing, lambda each: each.selected.total)
    margin = _sum(closing, lambda each: closing.margin(each).sum())
    booked = selected + margin
    figures = {
        "booked.reserve": figure(booked, _("Booked reserve")),
        "selected.reserve": figure(selected, _("Selected reserve, before margin")),
        "booked.margin": figure(margin, _("Management margin")),
        "booked.ultimate": figure(paid + booked, _("Booked ultimate")),
    }
    if method := closing.params.error_method:
        error = np.nan
        if closing.applies_everywhere(method):
            error = _independent(each.selected for each in closing.projections)
        label = _("Standard error ({method})")
        if is_scaled(closing):
            label = _("Standard error ({method}, scaled)")
        figures["selected.standard_error"] = figure(error, phrase(label, method=name_of(method)))
        figures["selected.coefficient_of_variation"] = figure(
            ratio(error, selected), _("Error / reserve"), Unit.RATE
        )
    if closing.has_premiums:
        premium = _sum(closing, lambda each: each.segment.premium.sum())
        figures["booked.loss_ratio"] = figure(
            ratio(paid + booked, premium), _("Booked loss ratio"), Unit.RATE
        )
    for method in closing.simulated:
        label = _("Chance that the booked reserve is enough ({method})")
        figures[f"{method}.adequacy"] = figure(
            closing.totals.covered_by(method, booked),
            phrase(label, method=name_of(method)),
            Unit.RATE,
        )
    return figures


def is_scaled(closing: Closing) -> bool:
    """Whether the selected reserve is not the one that its standard error was measured on."""
    method = closing.params.error_method or ""
    return any(
        each.pattern.selected is not each.pattern.base
        or not np.array_equal(each.estimates[method].reserve, each.selected.reserve)
        for each in closing.projections
        if method in each.estimates
    )


def _of_method(closing: Closing, method: str, paid: float) -> dict[str, Figure]:
    """Null if the method is left out of any segment."""
    reserve = error = np.nan
    if applies := closing.applies_everywhere(method):
        reserve = _sum(closing, lambda each: each.estimates[method].total)
        error = _independent(each.estimates[method] for each in closing.projections)
    level, name = closing.params.confidence, name_of(method)

    def named(value: float | np.ndarray, label: str, unit: Unit = Unit.AMOUNT) -> Figure:
        return figure(value, phrase(label, method=name, level=round(100 * level, 6)), unit)

    figures = {
        "reserve": named(reserve, _("Reserve ({method})")),
        "ultimate": named(paid + reserve, _("Ultimate ({method})")),
    }
    if method in WITH_ERROR:
        figures["standard_error"] = named(error, _("Standard error ({method})"))
        figures["coefficient_of_variation"] = named(
            ratio(error, reserve), _("Error / reserve ({method})"), Unit.RATE
        )
    if method in SIMULATED:
        at_risk = beyond = np.nan
        if applies:
            own = closing.simulated[method].own
            place = own.levels.tolist().index(level)
            at_risk, beyond = own.value_at_risk[place], own.tail_value_at_risk[place]
        figures["value_at_risk"] = named(at_risk, _("VaR at {level:g}% ({method})"))
        figures["tail_value_at_risk"] = named(beyond, _("TVaR at {level:g}% ({method})"))
    if method == "cape_cod" and applies and len(closing.projections) == 1:
        (only,) = closing.projections
        loss_ratio = cape_cod_ratio(only.pattern.selected, only.segment.premium)
        figures["loss_ratio"] = named(loss_ratio, _("Loss ratio ({method})"), Unit.RATE)
    return {f"{method}.{key}": each for key, each in figures.items()}


def _economic(closing: Closing) -> dict[str, Figure]:
    best, timed, capital, margin = (
        _sum(closing, attrgetter(f"value.{name}"))
        for name in ("best_estimate", "timed", "capital", "risk_margin")
    )
    undiscounted = _sum(closing, lambda each: each.selected.total)
    return {
        "best_estimate": figure(best, _("Discounted best estimate")),
        "discount": figure(undiscounted - best, _("Effect of discounting")),
        "duration": figure(ratio(timed, best), _("Duration"), Unit.YEARS),
        "reserve_capital": figure(capital, _("Capital for the one-year risk")),
        "risk_margin": figure(margin, _("Risk margin")),
        "technical_provisions": figure(best + margin, _("Best estimate and risk margin")),
    }

"""Coefficients, the comparison of laws, type III tests and residuals."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict
from math import erfc, sqrt

import numpy as np
import pandas as pd

from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.core.results import Table, TableColumn, Unit
from actuarial_site.maths.arrays import Floats
from pricing.methods.glm.frequency import quantile_residuals
from pricing.methods.glm.newton import NotConvergedError
from pricing.methods.glm.severity import CostFit
from pricing.methods.grouping import chi2_tail
from pricing.methods.totals import sums_by
from pricing.rating.columns import CATEGORY, CLAIM_COUNT, CODED_LEVELS, EXPOSURE, factor_label

from ..choices import COST_LAWS, COUNT_LAWS, MODELS
from ..model.category import Fitted, Priced
from ..model.portfolio import Portfolio
from ..model.terms import Predictor
from .rows import Sheets, number

Z_95 = 1.959963984540054
INTERCEPT = "(intercept)"
QQ_POINTS = 61
QQ_ROWS = 20_000
RESIDUAL_POINTS = 150
MODEL = TableColumn("model", _("Model"), Unit.TEXT, levels=MODELS | {"inflation": _("Zero odds")})
ROLES = {"base": _("Base"), "estimated": _("Estimated"), "fixed": _("Fixed")}


def _predictors(fitted: Fitted) -> Iterator[tuple[str | Message, Predictor]]:
    tariff = fitted.tariff
    yield "frequency", tariff.rate
    if tariff.zero_odds:
        yield "inflation", tariff.zero_odds
    if not tariff.amounts or tariff.cost.offsets:
        yield "severity", tariff.cost
    for amount, odds in zip(tariff.amounts[1:], tariff.amount_odds, strict=True):
        template = _("Odds of {amount:,.2f} against {first:,.2f}")
        yield phrase(template, amount=amount, first=tariff.amounts[0]), odds


def add_coefficients(sheets: Sheets, priced: Priced, portfolio: Portfolio) -> None:
    sample, variables, cells = priced.capped.sample, portfolio.variables, portfolio.cells
    volumes = [sums_by(sample.cell, each, len(cells)) for each in (sample.exposure, sample.count)]

    def add(model: str | Message, estimate: float, error: float, **cells: object) -> None:
        with np.errstate(over="ignore"):
            low, high = np.exp([estimate - Z_95 * error, estimate + Z_95 * error])
        sheets.add(
            "coefficients",
            category=priced.brief.name,
            model=model,
            estimate=estimate if np.isfinite(estimate) else None,
            standard_error=error,
            relativity=np.exp(estimate),
            low=low,
            high=high if np.isfinite(high) else None,
            p_value=erfc(abs(estimate / error) / sqrt(2)) if error > 0 else None,
            **cells,
        )

    for model, predictor in _predictors(priced.final):
        variance = np.nan if predictor.covariance is None else predictor.covariance[0, 0]
        add(model, predictor.estimates[0], sqrt(variance), factor=INTERCEPT, role="estimated")
        for term, estimates, errors in predictor.by_term():
            # Fixed levels have the group -1, so they fall in the last place.
            codes = term.groups[tuple(cells[:, place] for place in term.variables)] % (
                term.size + 1
            )
            exposure, count = (sums_by(codes, each, term.size + 1) for each in volumes)
            for group in term.in_order() if term.groups.ndim == 1 else range(1, term.size):
                add(
                    model,
                    estimates[group],
                    errors[group],
                    factor=term.name(variables),
                    level=term.label(group, variables),
                    role="estimated" if group else "base",
                    exposure=exposure[group],
                    claim_count=count[group],
                )
        for place, fixed in predictor.offsets.items():
            for value in np.unique(fixed[~np.isnan(fixed)]):
                levels = np.flatnonzero(fixed == value)
                within = np.isin(cells[:, place], levels)
                add(
                    model,
                    np.log(value) if value else -np.inf,
                    np.nan,
                    factor=variables[place].name,
                    level=variables[place].label(levels.tolist()),
                    role="fixed",
                    exposure=volumes[0][within].sum(),
                    claim_count=volumes[1][within].sum(),
                )


def add_laws(sheets: Sheets, priced: Priced) -> None:
    """As they were compared, on the training rows."""
    for side, scores in zip(MODELS, (priced.trial.count_laws, priced.trial.cost_laws), strict=True):
        for score in scores:
            remark = None
            if score.outcome is None:
                remark = phrase(_("It did not converge."))
            elif score.outcome != score.law:
                simpler = phrase(COUNT_LAWS[score.outcome])
                remark = phrase(_("It reduces to a simpler law: {law}."), law=simpler)
            sheets.add(
                "laws", category=priced.brief.name, model=side, remark=remark, **asdict(score)
            )


def add_tests(sheets: Sheets, priced: Priced, portfolio: Portfolio) -> None:
    """Each term against the model without it. A factor that interacts is not tested alone."""
    final = priced.final
    if not (final.count_model and final.count and final.cost_model and final.cost):
        return
    for side, terms in priced.plan.terms.items():
        paired = {place for term in terms if term.groups.ndim > 1 for place in term.variables}
        for index, term in enumerate(terms):
            if term.groups.ndim == 1 and term.variables[0] in paired:
                continue
            statistic, freedom = None, term.size - 1
            with suppress(NotConvergedError):
                if side == "frequency":
                    statistic = final.count_model.likelihood_ratio(final.count, index)
                else:
                    statistic = final.cost_model.likelihood_ratio(final.cost, index)
                    freedom *= len(final.tariff.amount_odds) or 1
            sheets.add(
                "tests",
                category=priced.brief.name,
                model=side,
                factor=term.name(portfolio.variables),
                freedom=freedom,
                statistic=statistic,
                p_value=None if statistic is None else chi2_tail(statistic, freedom),
            )


def add_residuals(sheets: Sheets, priced: Priced, seed: int) -> None:
    from scipy.special import ndtr

    final, random = priced.final, np.random.default_rng(seed)

    def drawn(rows: int) -> np.ndarray:
        return random.choice(rows, min(rows, QQ_ROWS), replace=False)

    def add(model: str, fitted: Floats, residuals: Floats) -> None:
        keys = {"category": priced.brief.name, "model": model}
        shown = pd.DataFrame({"fitted": fitted, "residual": residuals}).head(RESIDUAL_POINTS)
        sheets.extend("residuals", shown, **keys)
        reach = min(3.5, sqrt(max(2 * np.log(len(residuals) / 3), 0.25)))
        normal = np.linspace(-reach, reach, min(QQ_POINTS, len(residuals)))
        quantiles = {"normal": normal, "residual": np.quantile(residuals, ndtr(normal))}
        sheets.extend("quantiles", pd.DataFrame(quantiles).assign(diagonal=normal), **keys)

    if final.count and final.count_model:
        rows = final.count_model.rows
        counts = rows.where(drawn(len(rows.cell)))
        expected = final.tariff.frequency(final.count_model.cells)[counts.cell] * counts.exposure
        uniform = random.random(len(expected))
        add("frequency", expected, quantile_residuals(final.count, counts, uniform))
    if isinstance(final.cost, CostFit) and final.cost.dispersion:
        picked = drawn(len(final.cost.fitted))
        add("severity", final.cost.fitted[picked], final.cost.quantile_residuals(picked))


def statistics_tables(sheets: Sheets, names: Sequence[str]) -> dict[str, Table]:
    labels = {name: factor_label(name) for name in names} | {INTERCEPT: _("(intercept)")}
    factor = TableColumn("factor", _("Factor"), Unit.TEXT, levels=labels)
    p_value = number("p_value", _("p-value"), Unit.FACTOR)
    residual = number("residual", _("Quantile residual"))
    coefficients = (
        *(CATEGORY, MODEL, factor),
        TableColumn("level", _("Level"), Unit.TEXT, levels=CODED_LEVELS),
        TableColumn("role", _("Role"), Unit.TEXT, levels=ROLES),
        number("estimate", _("Estimate"), Unit.FACTOR),
        number("standard_error", _("Standard error"), Unit.FACTOR),
        number("relativity", _("Relativity"), Unit.FACTOR),
        number("low", _("95% from"), Unit.FACTOR),
        number("high", _("95% to"), Unit.FACTOR),
        *(p_value, EXPOSURE, CLAIM_COUNT),
    )
    laws = (
        *(CATEGORY, MODEL),
        TableColumn("law", _("Law"), Unit.TEXT, levels=COUNT_LAWS | COST_LAWS),
        number("log_likelihood", _("Log-likelihood")),
        number("aic", _("AIC")),
        number("bic", _("BIC")),
        number("vuong", _("Vuong's statistic")),
        TableColumn("retained", _("Retained"), Unit.FLAG),
        TableColumn("remark", _("Remark"), Unit.TEXT),
    )
    freedom = number("freedom", _("Degrees of freedom"), Unit.INDEX)
    tests = (CATEGORY, MODEL, factor, freedom, number("statistic", _("Likelihood ratio")), p_value)
    normal = number("normal", _("Normal quantile"))
    quantiles = (CATEGORY, MODEL, normal, residual, number("diagonal", _("A perfect fit")))
    residuals = (CATEGORY, MODEL, number("fitted", _("Fitted value")), residual)
    return {
        **sheets.table("coefficients", _("Coefficients"), coefficients),
        **sheets.table("laws", _("Laws compared"), laws),
        **sheets.table("tests", _("Type III tests"), tests),
        **sheets.table("quantiles", _("Quantiles of the residuals"), quantiles),
        **sheets.table("residuals", _("A sample of residuals"), residuals, row_level=True),
    }

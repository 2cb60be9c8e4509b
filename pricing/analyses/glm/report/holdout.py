"""Score the models of the training rows on the persons who were set aside."""

from dataclasses import replace

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, Unit
from actuarial_site.maths.arrays import Floats
from pricing.methods.concentration import lorenz
from pricing.methods.totals import sums_by
from pricing.methods.validation import gamma_deviance, lift, poisson_deviance, ranking_gini
from pricing.rating.columns import CATEGORY, CLAIM_COUNT, EXPOSURE, TOTAL

from ..model.category import Priced
from ..model.portfolio import Portfolio
from .rows import Sheets, number, quotient

CURVE = np.linspace(0, 1, 41)
DEVIANCES = ("frequency_deviance", "frequency_null", "severity_deviance", "severity_null")


class Holdout:
    def __init__(self, portfolio: Portfolio, sheets: Sheets) -> None:
        self.portfolio, self.sheets = portfolio, sheets
        self.error = np.zeros(len(portfolio.cell))
        self.by_cell = np.zeros((4, len(portfolio.cells)))
        """Over all categories: expected and actual cost, then expected and actual claims."""

    def add(self, category: int, priced: Priced) -> None:
        whole, cells, tariff = priced.capped.sample, self.portfolio.cells, priced.trial.tariff
        if not whole.exposure[whole.held].any():
            return
        held, training = whole.where(whole.held), whole.where(~whole.held)
        count = held.exposure * tariff.frequency(cells)[held.cell]
        cost = held.exposure * tariff.premium(cells)[held.cell]
        sums = [
            sums_by(held.cell, each, len(cells)) for each in (cost, held.cost, count, held.count)
        ]
        self.by_cell += sums
        self.error[self.portfolio.book.rows_of(category)[whole.held]] += held.cost - cost

        deviances = {}
        if priced.trial.count_laws:
            rows, usual = (
                held.exposed,
                training.count.sum() / training.exposure[training.covered].sum(),
            )
            deviances["frequency_deviance"] = poisson_deviance(held.count[rows], count[rows])
            deviances["frequency_null"] = poisson_deviance(
                held.count[rows], held.exposure[rows] * usual
            )
            costed, seen = held.where(held.costed), training.where(training.costed)
            average, fitted = costed.capped / costed.count, tariff.average_cost(cells)[costed.cell]
            if tariff.balance:
                usual = seen.capped.sum() / seen.count.sum()
                deviances["severity_deviance"] = gamma_deviance(average, fitted, costed.count)
                deviances["severity_null"] = gamma_deviance(
                    average, average * 0 + usual, costed.count
                )
        exposure = sums_by(held.cell, held.exposure, len(cells))
        self._score(priced.brief.name, exposure, np.array(sums), held.cost - cost, deviances)

    def add_total(self) -> None:
        book, held, scores = self.portfolio.book, self.portfolio.held, self.sheets.frame("holdout")
        if len(scores) < 2:
            return
        # The training rows are set apart as one more cell.
        size = len(self.portfolio.cells)
        exposure = book.exposure_by(np.where(held, self.portfolio.cell, size), size + 1)[:size]
        deviances = {name: scores[name].sum() for name in DEVIANCES if name in scores}
        self._score(TOTAL, exposure, self.by_cell, self.error[held], deviances)
        for table in ("holdout", "lift", "lorenz"):
            self.sheets.rows[table].sort(
                key=lambda row: row.get("scope", row.get("category")) != TOTAL
            )

    def _score(
        self,
        category: str,
        exposure: Floats,
        sums: Floats,
        errors: Floats,
        deviances: dict[str, float],
    ) -> None:
        expected, actual, expected_count, count = sums[:, exposure > 0]
        exposure = exposure[exposure > 0]
        # Rounded, so that equal premiums are not ranked by the last digits of a division.
        rate, frequency = (
            np.float32(each / exposure).astype(float) for each in (expected, expected_count)
        )
        gains = {
            f"{side}_gain": 1 - quotient(deviances[f"{side}_deviance"], deviances[f"{side}_null"])
            for side in ("frequency", "severity")
            if f"{side}_null" in deviances
        }
        self.sheets.add(
            "holdout",
            scope=category,
            exposure=exposure.sum(),
            claim_count=count.sum(),
            actual_expected=quotient(sums[1].sum(), expected.sum()),
            gini=ranking_gini(rate, exposure, actual),
            frequency_gini=ranking_gini(frequency, exposure, count),
            rmse=np.sqrt(np.mean(errors**2)),
            mae=np.abs(errors).mean(),
            **deviances,
            **gains,
        )
        self.sheets.extend("lift", lift(rate, exposure, actual), category=category)
        if actual.sum() > 0:
            curve = np.interp(CURVE, *lorenz(rate, exposure, actual))
            points = pd.DataFrame({"exposure_share": CURVE, "cost_share": curve, "diagonal": CURVE})
            self.sheets.extend("lorenz", points, category=category)


def holdout_tables(sheets: Sheets) -> dict[str, Table]:
    scores = (
        # Not "category", so that the page lists them all whichever one is picked.
        *(replace(CATEGORY, name="scope"), EXPOSURE, CLAIM_COUNT),
        number("actual_expected", _("Actual / expected"), Unit.RATE),
        number("gini", _("Gini of cost"), Unit.RATE),
        number("frequency_gini", _("Gini of claims"), Unit.RATE),
        number("frequency_deviance", _("Poisson deviance"), Unit.COUNT),
        number("frequency_gain", _("Gain on counts"), Unit.RATE),
        number("severity_deviance", _("Gamma deviance"), Unit.COUNT),
        number("severity_gain", _("Gain on costs"), Unit.RATE),
        number("rmse", _("RMSE"), Unit.AMOUNT),
        number("mae", _("MAE"), Unit.AMOUNT),
    )
    tenths = (
        CATEGORY,
        number("tenth", _("Tenth of the exposure, by premium"), Unit.INDEX),
        EXPOSURE,
        number("expected", _("Expected"), Unit.PRICE),
        number("actual", _("Actual"), Unit.PRICE),
    )
    curve = (
        CATEGORY,
        number("exposure_share", _("Share of exposure, cheapest risks first"), Unit.RATE),
        number("cost_share", _("Share of the actual cost"), Unit.RATE),
        number("diagonal", _("One premium for all"), Unit.RATE),
    )
    return {
        **sheets.table("holdout", _("Scores on the holdout"), scores),
        **sheets.table("lift", _("Lift on the holdout"), tenths),
        **sheets.table("lorenz", _("Lorenz curve on the holdout"), curve),
    }

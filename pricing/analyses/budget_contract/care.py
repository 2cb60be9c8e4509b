"""The care that members received, at its whole cost, from the file of claims."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.analysis import Inputs
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import fold
from actuarial_site.core.results import Table
from actuarial_site.intake.questions import listing
from pricing.census.claims import Ledger
from pricing.census.cleaning import cleaning_tables, cleaning_warnings
from pricing.census.preparation import prepare
from pricing.methods.trend import trended
from pricing.naming import lines_of
from pricing.rating.cautions import refuse_absurd

from .params import BudgetParams


@dataclass(frozen=True, eq=False)
class Care:
    rows: pd.DataFrame
    """benefit, category, person, date, cost, count and, if the file tells, `public_share`."""
    exposure: float | None
    is_paid: bool
    """The file has no cost, so `cost` holds what the contract paid."""
    warnings: Sequence[Message]
    tables: Mapping[str, Table]


def read_care(inputs: Inputs, params: BudgetParams) -> Care:
    """The cleaning rules see the cost in place of the amount paid.

    Care that today's contract does not pay for would otherwise be dropped as an empty claim.
    """
    claims, warnings = inputs["claims"], list[Message]()
    refuse_absurd(claims, list(claims.columns.intersection(["paid", "cost", "public_paid"])))
    is_paid = "cost" not in claims or claims["cost"].isna().all()
    cost = claims["paid"] if is_paid else _costs(claims, warnings)
    at_cost = claims.assign(paid=cost).drop(columns=["cost", "public_paid"], errors="ignore")
    if "insured" in inputs:
        census = prepare({**inputs, "claims": at_cost}, params.cleaning)
        rows = census.claims.assign(person=census.person[census.claims["row"]])
        exposure, findings = float(census.years["exposure"].sum()), census.findings
        warnings += census.warnings()
    else:
        ledger = Ledger(at_cost, inputs.get("acts"), pd.Index(claims["insured_id"].unique()))
        ledger.clean_amounts(params.cleaning)
        rows, exposure, findings = ledger.rows.assign(count=1.0), None, ledger.findings
        warnings += cleaning_warnings(findings)

    year = rows["date"].dt.year
    rows["cost"] = trended(rows["paid"], year, params.from_claims.cost_trend, year.max() + 1)
    if not is_paid and "public_paid" in claims and claims["public_paid"].notna().any():
        rows["public_share"] = _public_shares(claims, cost, warnings)[rows.index]
    rows["benefit"] = _benefits(rows, inputs, params, warnings)
    rows = rows[rows["benefit"].notna()]
    return Care(rows, exposure, bool(is_paid), warnings, cleaning_tables(findings))


def _costs(claims: pd.DataFrame, warnings: list[Message]) -> pd.Series:
    reimbursed = claims[claims.columns.intersection(["paid", "public_paid"])].sum(axis="columns")
    unknown = (claims["cost"].fillna(0) == 0) & (reimbursed != 0)
    if unknown.any():
        template = _(
            "{count:,} claim(s) have no cost: row(s) {lines}. What was reimbursed stands for it, "
            "which understates the cost left to members."
        )
        lines = lines_of(claims.index[unknown])
        warnings.append(Message("no_cost", template, count=int(unknown.sum()), lines=lines))
    cost = claims["cost"].mask(unknown, reimbursed)
    return cost.mask(claims["paid"] < 0, -cost.abs())


def _public_shares(claims: pd.DataFrame, cost: pd.Series, warnings: list[Message]) -> pd.Series:
    shares = (claims["public_paid"] / cost.where(cost != 0)).abs()
    if len(odd := claims.index[claims["public_paid"].isna() | (shares > 1.001)]):
        template = _(
            "In {count:,} claim(s) the public scheme's amount is empty, and taken as zero, or "
            "above the cost, and limited to it: row(s) {lines}."
        )
        warnings.append(Message("odd_public_paid", template, count=len(odd), lines=lines_of(odd)))
    return shares.fillna(0).clip(upper=1)


def _benefits(
    rows: pd.DataFrame, inputs: Inputs, params: BudgetParams, warnings: list[Message]
) -> pd.Series:
    """A claim belongs to the table's benefit that is named like its act, else like its category."""
    category = rows["category"].astype("str")
    if "benefits" not in inputs:
        if params.from_claims.benefits_by == "category":
            return category
        if "act" not in rows:
            error = InputError("no_act", _('The claims have no column "act". Use categories.'))
            raise error.at("params.from_claims.benefits_by")
        return rows["act"].fillna(category)
    known = {fold(name): name for name in inputs["benefits"]["benefit"]}

    def matched(names: pd.Series) -> pd.Series:
        return names.map({n: known.get(fold(n), np.nan) for n in names.dropna().unique()})

    found = matched(category).astype("str")
    if "act" in rows:
        found = matched(rows["act"]).astype("str").fillna(found)
    if found.isna().all():
        raise InputError(
            "no_common_benefit",
            _("No claim with a cost has an act or category named like a benefit. Claims: {names}."),
            names=listing(category.unique(), 10) or "—",
        ).at("inputs.claims")
    if found.isna().any():
        template = _("Claims that match no benefit are not used. Their categories are: {names}.")
        names = listing(category[found.isna()].unique(), 10)
        warnings.append(Message("claims_without_benefit", template, names=names))
    return found

"""The benefits: their whole cost, the public scheme's rate, and the user's terms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.analysis import Inputs
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.intake.questions import listing
from actuarial_site.maths.arrays import Floats
from pricing.methods.public_scheme import PublicRate, fitted_rate, mean_rate
from pricing.naming import level_named, refuse_repeats
from pricing.rating.cautions import refuse_absurd

from .care import Care
from .params import BudgetParams

UNKNOWN_BENEFIT = _('There is no benefit "{name}". The benefits are: {known}.')
BOUNDS = ["min_rate", "max_rate", "min_amount", "max_amount"]
NUMBERS = ["annual_cost", "public_rate", "weight", "frequency", "cost_cv"]
MAX_BENEFITS = 150
NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False)
class Benefits:
    rows: pd.DataFrame
    """Indexed by name: category, form, `NUMBERS`, `BOUNDS`, cost_left, question, `own_weight` (from
    the terms), and the `source`, `intercept` and `slope` of the public rate."""
    yearly_costs: Mapping[str, Floats]
    """The cost left to each claimant in each year, where there are claims."""
    warnings: Sequence[Message]


def read_benefits(inputs: Inputs, care: Care | None, params: BudgetParams) -> Benefits:
    rows = _given(inputs["benefits"]) if "benefits" in inputs else _derived(care)
    if len(rows) > MAX_BENEFITS:
        template = _("There are {count:,} benefits, and the limit is {limit}. Group them.")
        raise InputError("too_many_benefits", template, count=len(rows), limit=MAX_BENEFITS)
    rows = rows.reindex(columns=["category", "form", "basis", *NUMBERS])
    rows = rows.astype({"category": "str", "form": "str", "basis": "str"})
    terms = _terms(rows.index, params)
    warnings: list[Message] = []

    paid = rows["basis"] == "paid"
    claimed = rows.index.isin(care.rows["benefit"].unique() if care and care.is_paid else [])
    shares = _paid_shares(rows.index, paid | claimed, params, warnings)
    rows["annual_cost"] /= shares.where(paid, 1)
    rows.loc[rows["annual_cost"] < NEGLIGIBLE, "annual_cost"] = 0
    claims = {}
    for name, own in care.rows.groupby("benefit") if care else ():
        claims[str(name)] = own.assign(
            cost=own["cost"] / (shares[name] if care and care.is_paid else 1)
        )

    rates = _public_rates(rows, terms, claims, params, warnings)
    rows = rows.drop(columns="public_rate").join(rates)
    for column in ("form", "frequency", "cost_cv"):
        rows[column] = terms[column].fillna(rows[column])
    rows = rows.fillna({"form": "percent", "cost_cv": 1}).join(terms[[*BOUNDS, "question"]])
    rows["own_weight"] = terms["weight"]
    rows["cost_left"] = rows["annual_cost"] * (1 - rows["public_rate"])
    if not rows["cost_left"].any():
        raise InputError(
            "nothing_to_cover",
            _("No benefit has a cost left after the public scheme. Check the costs and the rates."),
        )
    yearly = {name: _yearly_costs(own, rows.loc[[name]]) for name, own in claims.items()}
    return Benefits(rows, {name: each for name, each in yearly.items() if len(each)}, warnings)


def _given(frame: pd.DataFrame) -> pd.DataFrame:
    refuse_repeats(frame["benefit"], "benefits")
    refuse_absurd(frame, list(frame.columns.intersection(NUMBERS)))
    return frame.set_index("benefit")


def _derived(care: Care | None) -> pd.DataFrame:
    if care is None or not care.exposure:
        template = _("Give a table of benefits, or the insured persons and their claims.")
        raise InputError("missing_input", template).at("inputs")
    groups = care.rows.astype({"category": "str"}).groupby("benefit")
    rows = pd.DataFrame(
        {
            "category": groups["category"].first(),
            "annual_cost": groups["cost"].sum().clip(lower=0) / care.exposure,
            "frequency": groups["count"].sum() / care.exposure,
            "basis": "paid" if care.is_paid else "cost",
        }
    ).sort_values("category", kind="stable")
    return rows.drop(columns="category") if (rows["category"] == rows.index).all() else rows


def _terms(names: pd.Index, params: BudgetParams) -> pd.DataFrame:
    given = {}
    for place, row in enumerate(params.terms):
        where = f"params.terms.{place}.benefit"
        if (name := level_named(row.benefit, names, UNKNOWN_BENEFIT, where)) in given:
            template = _('"{name}" has two rows of terms. Keep one.')
            raise InputError("repeated_terms", template, name=name).at(where)
        given[name] = row.model_dump()
    types = dict.fromkeys([*BOUNDS, *NUMBERS], "float64") | {"form": "str", "question": "str"}
    terms = pd.DataFrame.from_dict(given, orient="index")
    return terms.reindex(index=names, columns=list(types)).astype(types)


def _paid_shares(
    names: pd.Index, needed: pd.Series, params: BudgetParams, warnings: list[Message]
) -> pd.Series:
    given, where = params.paid_share, "params.paid_share"
    if isinstance(given, dict):
        given = {level_named(k, names, UNKNOWN_BENEFIT, where): x for k, x in given.items()}
    shares = pd.Series(given, names, dtype="float64")
    if len(lacking := names[needed & shares.isna()]):
        raise InputError(
            "paid_not_cost",
            _(
                "The amounts of {names} are what a contract paid, and guarantees must be priced on "
                "the whole cost of the care. Give the share of the cost that was paid (100% if it "
                'was all of it), or start from claims that have a column "cost".'
            ),
            names=listing(lacking, 10),
        ).at(where)
    if needed.any():
        template = _(
            "The cost of {names} is inferred from the amounts paid and the share that you gave. "
            "It is too low wherever the contract's limits held those amounts down."
        )
        warnings.append(Message("cost_from_paid", template, names=listing(names[needed], 10)))
    elif given:
        template = _("The amounts are already whole costs, so the share paid is not used.")
        warnings.append(Message("paid_share_unused", template))
    return shares


def _public_rates(
    rows: pd.DataFrame,
    terms: pd.DataFrame,
    claims: Mapping[str, pd.DataFrame],
    params: BudgetParams,
    warnings: list[Message],
) -> pd.DataFrame:
    method = params.from_claims.public_rates
    observed = {
        name: own[own["cost"] > 0]
        for name, own in claims.items()
        if "public_share" in own and (own["cost"] > 0).any()
    }
    if method != "given" and not observed:
        raise InputError(
            "no_public_paid",
            _('To estimate the public rates, give claims with "cost" and "public_paid".'),
        ).at("params.from_claims.public_rates")

    def rate_of(name: str) -> tuple[str, float, float, float]:
        typed, listed = terms["public_rate"][name], rows["public_rate"][name]
        if not np.isnan(typed):
            return "given", typed, typed, 0
        if name in observed and (method != "given" or np.isnan(listed)):
            cost, share = observed[name][["cost", "public_share"]].to_numpy().T
            line = (mean_rate if method == "mean" else fitted_rate)(cost, cost * share)
            overall = float(np.average(line.of(cost), weights=cost))
            return "line" if line.slope else "mean", overall, line.intercept, line.slope
        return ("none", 0, 0, 0) if np.isnan(listed) else ("given", listed, listed, 0)

    columns = ["source", "public_rate", "intercept", "slope"]
    rates = pd.DataFrame(map(rate_of, rows.index), rows.index, columns)
    if len(unknown := rows.index[rates["source"] == "none"]):
        template = _(
            "No public rate is known for {names}, so the public scheme is taken to pay nothing. "
            "If it does pay, give its rate in the benefit's terms."
        )
        warnings.append(Message("no_public_rate", template, names=listing(unknown, 10)))
    return rates


def _yearly_costs(claims: pd.DataFrame, benefit: pd.DataFrame) -> Floats:
    rate = PublicRate(*benefit[["intercept", "slope"]].iloc[0])
    left = claims["cost"] * (1 - rate.of(claims["cost"].abs().to_numpy()))
    yearly = left.groupby([claims["person"], claims["date"].dt.year]).sum().to_numpy()
    return yearly[yearly > 0]

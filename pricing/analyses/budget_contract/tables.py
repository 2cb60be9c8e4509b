"""The tables of a contract for a budget."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from actuarial_site.core.messages import Text, _, phrase
from actuarial_site.core.results import Table, TableColumn, Unit

from .benefits import Benefits
from .contract import Contract, with_shares
from .market import OURS, Market
from .params import FORMS
from .survey import Weights
from .wording import FOR_CLIENTS, worded

HELD_BY = {
    "free": _("Its weight alone"),
    "full": _("Paid in full"),
    "actual_cost": _("The actual cost"),
    "minimum": _("Its minimum"),
    "maximum": _("Its maximum"),
    "ordering": _("An ordering"),
}
SOURCES = {
    "given": _("Given"),
    "mean": _("Mean of the claims"),
    "line": _("Line in the claim's cost"),
    "none": _("Unknown"),
}


def _share(name: str, label: Text) -> TableColumn:
    return TableColumn(name, label, Unit.RATE)


def _price(name: str, label: Text, summed: bool = True) -> TableColumn:
    return TableColumn(name, label, Unit.PRICE, summed)


BENEFIT = TableColumn("benefit", _("Benefit"), Unit.TEXT)
CATEGORY = TableColumn("category", _("Category"), Unit.TEXT)
FORM = TableColumn("form", _("Form"), Unit.TEXT, levels=FORMS)
WEIGHT = TableColumn("weight", _("Weight"), Unit.RATE, summed=True)
ANNUAL_COST = _price("annual_cost", _("Cost per head"))
PUBLIC_RATE = _share("public_rate", _("Public scheme"))
PURE = _price("pure_premium", _("Pure premium"))
GUARANTEE = _share("guarantee", _("Percentage"))
LUMP_SUM = TableColumn("lump_sum", _("Yearly limit"))
PREMIUM = TableColumn("premium", _("Yearly premium"))
CONTRACT_SHARE = _share("contract_share", _("Contract"))
OUTCOMES = (
    _price("pure_premium", _("Pure premium"), False),
    _price("out_of_pocket", _("Out of pocket"), False),
    _share("covered_share", _("Share paid of the cost left")),
    _share("members_value", _("Value to members")),
)


def contract_tables(benefits: Benefits, weights: Weights, contract: Contract) -> dict[str, Table]:
    rows = benefits.rows
    named = [CATEGORY, BENEFIT] if rows["category"].notna().any() else [BENEFIT]
    terms = rows[["category", "form", "public_rate"]].assign(weight=weights.rows["weight"])
    known_rate = rows["public_rate"].where(rows["source"] != "none")
    grid = terms.assign(public_rate=known_rate).join(contract.rounded).reset_index()
    exact = terms.join(contract.exact).join(rows["annual_cost"])
    exact = exact.join(contract.rounded.add_suffix("_rounded")).reset_index()

    pays = worded(grid, "contract_pays", _("The contract pays"), words=FOR_CLIENTS)
    in_groups = grid.iloc[
        grid.groupby("category", sort=False, dropna=False).ngroup().argsort(kind="stable")
    ]
    allocation = [
        *named,
        FORM,
        WEIGHT,
        ANNUAL_COST,
        _price("floor", _("Floor")),
        _price("cap", _("Cap")),
        PURE,
        GUARANTEE,
        LUMP_SUM,
        worded(exact, "best", _("Best guarantee")),
        TableColumn("held_by", _("Set by"), Unit.TEXT, levels=HELD_BY),
        worded(exact, "rounded", _("Rounded guarantee"), "_rounded"),
        _price("pure_premium_rounded", _("Pure premium, rounded")),
    ]
    payers = [
        ANNUAL_COST,
        _price("public_paid", _("Paid by the scheme")),
        _price("pure_premium", _("Paid by the contract")),
        _price("out_of_pocket", _("Paid by the member")),
        _share("public_share", _("Public scheme")),
        CONTRACT_SHARE,
        _share("out_of_pocket_share", _("Out of pocket")),
    ]
    total = (
        rows[["annual_cost", "cost_left"]].join(contract.rounded["pure_premium"]).sum().to_frame().T
    )
    return {
        "grid": Table(_("Guarantees"), [*named, PUBLIC_RATE, pays, GUARANTEE, LUMP_SUM], in_groups),
        "allocation": Table(_("Best allocation of the budget"), allocation, exact),
        "payers": Table(_("Who pays"), [BENEFIT, *payers], grid),
        "all_payers": Table(_("Who pays, in all"), payers, with_shares(total, total)),
        **_constraints(rows, contract),
        **_inputs(rows, weights),
    }


def _constraints(rows: pd.DataFrame, contract: Contract) -> dict[str, Table]:
    frame = rows.join(contract.rounded.drop(columns="annual_cost")).reset_index()
    columns = [
        BENEFIT,
        worded(frame, "rounded", _("Guarantee")),
        FORM,
        _share("min_rate", _("Lowest percentage")),
        _share("max_rate", _("Highest percentage")),
        TableColumn("min_amount", _("Lowest lump sum")),
        TableColumn("max_amount", _("Highest lump sum")),
    ]
    orderings = [
        TableColumn("better", _("This benefit"), Unit.TEXT),
        _share("better_level", _("Its cover")),
        TableColumn("worse", _("Is covered at least as well as"), Unit.TEXT),
        _share("worse_level", _("Its cover")),
        TableColumn("binds", _("Binds"), Unit.FLAG),
    ]
    tables = {"terms": Table(_("Terms"), columns, frame)}
    if len(contract.orderings):
        tables["orderings"] = Table(_("Orderings"), orderings, contract.orderings)
    return tables


def _inputs(rows: pd.DataFrame, weights: Weights) -> dict[str, Table]:
    line = [
        _share("intercept", _("Line's rate at no cost")),
        _share("slope_per_100", _("Change for each 100 of cost")),
    ]
    columns = [
        BENEFIT,
        ANNUAL_COST,
        TableColumn("frequency", _("Claims per head"), Unit.FACTOR),
        PUBLIC_RATE,
        TableColumn("source", _("Source of the rate"), Unit.TEXT, levels=SOURCES),
        *(line if rows["slope"].any() else []),
        _price("cost_left", _("Cost left")),
    ]
    sloped = rows["slope"] != 0
    costs = rows.assign(
        intercept=rows["intercept"].where(sloped), slope_per_100=100 * rows["slope"].where(sloped)
    )
    surveyed = [
        _share("low", _("Lower bound")),
        _share("high", _("Upper bound")),
        TableColumn("question", _("Column of the survey"), Unit.TEXT),
    ]
    ranked = weights.rows[rows["form"] != "full"].sort_values(
        "weight", ascending=False, kind="stable"
    )
    ranked = ranked.assign(margin=ranked["high"] - ranked["weight"]).reset_index()
    shown = [
        BENEFIT,
        WEIGHT,
        *([_share("margin", _("Margin")), *surveyed] if weights.survey else []),
    ]
    tables = {
        "costs": Table(_("Costs and public rates"), columns, costs.reset_index()),
        "weights": Table(_("Weights"), shown, ranked),
    }
    if weights.ages is not None:
        ages = [
            TableColumn("from_age", _("From age"), Unit.INDEX),
            TableColumn("respondents", _("Respondents"), Unit.COUNT, summed=True),
            _share("survey_share", _("Share of the survey")),
            _share("portfolio_share", _("Share of the members")),
        ]
        tables["survey_ages"] = Table(_("Age mix of the survey"), ages, weights.ages)
    return tables


def sensitivity_tables(frames: Mapping[str, pd.DataFrame], shock: float) -> dict[str, Table]:
    own, size = frames["own"], 100 * shock
    if own.empty:
        return {}
    columns = [
        BENEFIT,
        worded(own, "down", phrase(_("Guarantee at −{size:.3g}%"), size=size), "_down"),
        worded(own, "best", _("Best guarantee")),
        worded(own, "up", phrase(_("Guarantee at +{size:.3g}%"), size=size), "_up"),
        replace(PURE, summed=False),
        _price("change_down", phrase(_("Change at −{size:.3g}%"), size=size), False),
        _price("change_up", phrase(_("Change at +{size:.3g}%"), size=size), False),
    ]
    cross = [
        TableColumn("shocked", _("Weight that rises"), Unit.TEXT),
        BENEFIT,
        _price("change", _("Change in pure premium"), False),
    ]
    widest = (own["change_down"] - own["change_up"]).argsort(kind="stable")
    return {
        "sensitivity": Table(_("Sensitivity to each weight"), columns, own.iloc[widest]),
        "cross_sensitivity": Table(_("Effect of each weight on all"), cross, frames["cross"]),
    }


def range_tables(frames: Mapping[str, pd.DataFrame], premium: float) -> dict[str, Table]:
    grids, outcomes = (
        frames[name].assign(chosen=frames[name]["premium"] == premium)
        for name in ("grids", "outcomes")
    )
    chosen = TableColumn("chosen", _("This contract"), Unit.FLAG)
    cover = [GUARANTEE, LUMP_SUM, replace(PURE, summed=False)]
    words = worded(grids, "rounded", _("Guarantee"))
    curves = frames["curves"].copy()
    best = worded(curves, "best", _("Best guarantee"))
    share = replace(CONTRACT_SHARE, label=_("Share of the cost paid"))
    return {
        "range": Table(_("Range of contracts"), [PREMIUM, BENEFIT, words, *cover, chosen], grids),
        "range_outcomes": Table(_("Outcomes of the range"), [PREMIUM, *OUTCOMES, chosen], outcomes),
        "curves": Table(
            _("Guarantees against the premium"), [PREMIUM, BENEFIT, best, share, *cover], curves
        ),
    }


def market_tables(market: Market) -> dict[str, Table]:
    contract = TableColumn("contract", _("Contract"), Unit.TEXT, levels={OURS: OURS})
    guarantees = market.guarantees.copy()
    words = worded(guarantees, "offered", _("Guarantee"))
    loaded = _price("loaded_premium", _("Premium at our loading"), False)
    return {
        "market": Table(
            _("Comparison with the market"),
            [contract, _price("premium", _("Premium asked"), False), loaded, *OUTCOMES],
            market.outcomes,
        ),
        "market_guarantees": Table(
            _("Guarantees of the market"),
            [contract, BENEFIT, words, replace(PURE, summed=False)],
            guarantees,
        ),
    }

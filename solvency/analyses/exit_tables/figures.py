"""The figures of the exit tables, and the warnings that a reader of them needs."""

from collections.abc import Iterator, Mapping
from functools import reduce

import pandas as pd

from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.core.results import Figure, Table, Unit
from solvency.methods.exit_rates import CAUSES

from .cleaning import FILES, REPAIRS, Repairs
from .counting import Window
from .params import ExitTablesParams
from .rate_tables import Products

FEW_EXITS, MATERIAL_SHARE, LARGE_GAP = 30, 0.02, 4
TABLES_NAMED = 8
RATES = {
    ("surrender", "amount"): _("Surrender rate, in amount"),
    ("surrender", "count"): _("Surrender rate, in count"),
    ("death", "amount"): _("Death rate, in amount"),
    ("death", "count"): _("Death rate, in count"),
    ("maturity", "amount"): _("Maturity rate, in amount"),
    ("maturity", "count"): _("Maturity rate, in count"),
}
BACKTESTS = {
    "amount": _("Actual over expected, in amount"),
    "count": _("Actual over expected, in count"),
}


def figures(tables: Mapping[str, Table], window: Window) -> dict[str, Figure]:
    totals = tables["totals"].frame.groupby(["cause", "basis"])[["exits", "exposure"]].sum()
    rates = (totals["exits"] / totals["exposure"]).to_dict()
    found = {
        f"rate.{cause}.{basis}": Figure(rates[cause, basis], label, Unit.RATE)
        for (cause, basis), label in RATES.items()
    }
    for basis, label in BACKTESTS.items():
        tested = _tested(tables, basis)
        found[f"backtest.{basis}"] = Figure(tested, label, Unit.RATE)
    return found | {
        "policy_years": Figure(totals["exposure"]["death", "count"], _("Policy-years"), Unit.COUNT),
        "first_year": Figure(window.first, _("First year"), Unit.INDEX),
        "last_year": Figure(window.last, _("Last year"), Unit.INDEX),
    }


def _tested(tables: Mapping[str, Table], basis: str) -> float | None:
    if "backtest" not in tables:
        return None
    rows = tables["backtest"].frame
    actual, expected = rows.loc[rows["basis"] == basis, ["actual", "expected"]].sum()
    return actual / expected if expected > 1e-6 else None


def repair_warnings(repairs: Repairs) -> Iterator[Message]:
    for file, repair, _count, lines in repairs.made:
        if repair != "unmatched":
            yield Message(
                f"repaired_{repair}",
                _("{file}, row {rows}. {repair}."),
                file=phrase(FILES[file]),
                rows=lines,
                repair=phrase(REPAIRS[repair]),
            )


def _named(rows: pd.DataFrame) -> Message:
    """The products and causes of these rows, as a list."""
    pairs = rows[["product", "cause"]].drop_duplicates().to_numpy()
    names = [
        phrase("{name} ({cause})", name=name, cause=phrase(CAUSES[cause]))
        for name, cause in pairs[:TABLES_NAMED]
    ]
    named = reduce(lambda one, other: phrase("{one}, {other}", one=one, other=other), names)
    more = len(pairs) - len(names)
    return phrase("{named} (+{more})", named=named, more=more) if more else named


# fmt: off
def table_warnings(tables: Mapping[str, Table]) -> Iterator[Message]:
    totals, lines = tables["totals"].frame, tables["by_seniority"].frame
    counts = totals[totals["basis"] == "count"]
    moved = (totals["smoothed_exits"] - totals["exits"]).abs() > MATERIAL_SHARE * totals["exits"]
    doubts = [
        (counts[counts["exits"] == 0], "no_exits", _(
            "No policy ended by these causes in the years chosen, so their rates in count are 0: "
            "{tables}."
        )),
        (counts[counts["exits"].between(1, FEW_EXITS - 1)], "few_exits", _(
            "These tables rest on fewer than {few} exits, so their shape is uncertain: {tables}. "
            "Average over more years."
        )),
        (lines[lines["exits"] > lines["exposure"] * (1 + MATERIAL_SHARE)], "exits_above_stock", _(
            "At some seniorities more left than was in stock a year before, or there was no stock: "
            "{tables}. Smoothed rates stop at 100%."
        )),
        (totals[moved], "total_not_kept", _(
            "The smoothed rates do not give back the total of exits, by over {share:.0%}: "
            "{tables}. The Fit tab compares the two."
        )),
    ]
    if "backtest" in tables:
        tested = tables["backtest"].frame
        doubts.append((tested[tested["gap"].abs() > LARGE_GAP], "backtest_missed", _(
            "The last year's exits are far from what the years before predicted: {tables}. These "
            "rates change over time, which a table by age and seniority does not follow."
        )))
    if None in (_tested(tables, basis) for basis in BACKTESTS):
        yield Message("no_backtest", _(
            "There is no back-test: it needs a year of stock and exits before the last one."
        ))
    for rows, code, template in doubts:
        if not rows.empty:
            yield Message(code, template, tables=_named(rows), few=FEW_EXITS, share=MATERIAL_SHARE)
# fmt: on


def choice_warnings(products: Products, params: ExitTablesParams) -> Iterator[Message]:
    if params.smoothing == "published":
        yield Message(
            "published_smoothing",
            _(
                "The published smoothing gives a cell of one policy the same weight as a cell of "
                "thousands, and ignores tax anniversaries and λ. Use it to match published figures."
            ),
        )
        return
    kept: set[int] = set()
    for product in products:
        seniorities, places = product.counted.seniorities, product.spikes["surrender"][1]
        kept.update(seniorities[places].tolist())
        if (last := product.exposed[1].stop - 1) in places:
            yield Message(
                "spike_at_edge",
                _(
                    'The surrenders of "{product}" peak at seniority {seniority}, the last one '
                    "seen. A valuation will keep that rate for all later years: add rows past it."
                ),
                product=product.counted.name,
                seniority=seniorities[last],
            )
    if unseen := sorted(set(params.tax_anniversaries) - kept):
        yield Message(
            "anniversaries_not_seen",
            _("No policy reaches these tax anniversaries, so they have no spike: {seniorities}."),
            seniorities=", ".join(map(str, unseen)),
        )

"""The steps of the rule: average cost, late claims, three evaluations, the reserve retained."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from actuarial_site.core.analysis import Inputs, Progress
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.results import Figure, Result, Unit
from reserving.methods.chain_ladder import ChainLadder, chain_ladder, unestimated
from reserving.methods.regulatory import Evaluations
from reserving.methods.triangle import Triangle

from .params import RegulatoryParams
from .sources import Statements, read_statements
from .tables import EVALUATIONS, RETAINED, tabulate

UNLIKE_COSTS = 20
RETAINED_AS = {
    "total": _("Reserve retained (largest total)"),
    "by_origin": _("Reserve retained (largest by origin)"),
}


def compute(inputs: Inputs, params: RegulatoryParams, progress: Progress) -> Result:
    rules = params.rules_values
    assert rules
    progress(0.1, _("Building the triangles"))
    given = read_statements(inputs, params, rules.origins)
    closed, closed_notes = _closed_claims(given, rules.closed_years)
    average_cost = closed["paid"].sum() / closed["count"].sum()

    origins = len(given.counts.origins)
    ladder = plain = chain_ladder(given.counts)
    if params.prior_in_factors and given.prior_counts:
        ladder = chain_ladder(_with_prior(given))
    late = ladder.reserve[-origins:]
    done = Evaluations(
        given.paid, given.case_reserve, given.counts.latest, late, average_cost, rules.open_share
    )

    tables = tabulate(given, closed, ladder, done, params.top_up)
    totals = tables["reserves"].frame.drop(columns="origin").sum()
    figures = {
        "retained.reserve": Figure(totals["retained"], RETAINED_AS[params.top_up]),
        **{
            f"{key}.reserve": Figure(totals[key], label)
            for key, label in (EVALUATIONS | RETAINED).items()
        },
        "top_up": Figure(totals["top_up"], _("Top-up over case by case")),
        "mean_cost": Figure(average_cost, _("Average cost of a closed claim"), Unit.PRICE),
        "threshold": Figure(rules.open_share, _("Threshold of the average cost"), Unit.RATE),
        "late_claims": Figure(late.sum(), _("Late claims"), Unit.COUNT),
    }
    warnings = [
        *given.notes,
        *closed_notes,
        *unestimated(ladder),
        *_on_prior(params, ladder, plain, late.sum()),
        *_on_evaluations(done),
    ]
    return Result(figures, tables, warnings)


def _closed_claims(given: Statements, years: int) -> tuple[pd.DataFrame, list[Message]]:
    closed = given.closed.sort_values("year")
    closed = closed[closed["year"] <= (given.year or np.inf)]
    if len(closed):
        closed = closed[closed["year"] > closed["year"].max() - years]
    if not (closed["count"].sum() > 0 and closed["paid"].sum() > 0):
        template = _(
            "There is no average cost, as nothing was paid on claims closed in the {years} years "
            "up to the valuation. Give those claims."
        )
        raise InputError("no_closed_claims", template, years=years)
    first, last = closed["year"].iloc[[0, -1]].tolist()
    if len(closed) == years and given.year in (None, last):
        return closed, []
    template = _(
        "The average cost rests on {count} year(s) of closed claims, from {first} to {last}. The "
        "rule takes the {years} years up to the valuation."
    )
    note = Message("closed_years", template, count=len(closed), first=first, last=last, years=years)
    return closed, [note]


def _with_prior(given: Statements) -> Triangle:
    """The pooled row comes first. Its further developments lengthen every origin."""
    counts = given.counts
    ages = np.union1d(counts.ages, list(given.prior_counts))
    values = np.full((len(counts.origins) + 1, len(ages)), np.nan)
    values[0] = [given.prior_counts.get(age, np.nan) for age in ages.tolist()]
    values[1:, np.searchsorted(ages, counts.ages)] = counts.cumulative
    names = dict(zip(counts.ages.tolist(), counts.developments, strict=True))
    return Triangle(
        values,
        ("prior", *counts.origins),
        tuple(names.get(age, f"{age}m") for age in ages.tolist()),
        np.append(counts.starts[0] - 12, counts.starts),
        ages,
    )


def _on_prior(
    params: RegulatoryParams, ladder: ChainLadder, plain: ChainLadder, late: float
) -> Iterator[Message]:
    if ladder is not plain:
        template = _(
            "The pooled older years weigh on the factors: they give {late:,.0f} late claims, "
            "against {plain:,.0f} without them. Use this only to match a past calculation."
        )
        yield Message("prior_in_factors", template, late=late, plain=plain.reserve.sum())
    elif params.prior_in_factors:
        template = _("The claims reported have no older years to count in the factors.")
        yield Message("no_prior_counts", template)


def _on_evaluations(done: Evaluations) -> Iterator[Message]:
    findings = {
        "no_payment_pattern": (
            ~(done.paid_share > 0) | ((done.paid.latest == 0) & (done.case_by_case > 0)),
            _(
                "The payment pattern says nothing of {count} origin(s), such as {origin}, where "
                "nothing is paid yet. They take the case-by-case reserve if no origin had paid "
                "anything by that age, and zero otherwise."
            ),
        ),
        "negative_evaluation": (
            (done.all_three < 0).any(axis=0),
            _(
                "An evaluation is negative for {count} origin(s), such as {origin}. It is kept as "
                "the rule gives it, and lowers that method's total."
            ),
        ),
    }
    for code, (rows, template) in findings.items():
        if rows.any():
            origin = done.paid.origins[rows.argmax()]
            yield Message(code, template, count=int(rows.sum()), origin=origin)
    claims = (done.reported + done.late).sum()
    booked = (done.paid.latest + done.case_reserve).sum() / claims if claims > 0 else 0
    if booked > 0 and not 1 / UNLIKE_COSTS < done.average_cost / booked < UNLIKE_COSTS:
        template = _(
            "A closed claim costs {closed:,.2f} on average, and a claim in the triangles "
            "{booked:,.2f}. Check the units of the files, and that they are in the right inputs."
        )
        yield Message("unlike_costs", template, closed=done.average_cost, booked=booked)

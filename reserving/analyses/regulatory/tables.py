"""One table for each step of the rule, with every term of its formula."""

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from reserving.methods.chain_ladder import ChainLadder
from reserving.methods.regulatory import Evaluations
from reserving.methods.triangle import Triangle, ratio

from .sources import Statements

EVALUATIONS = {
    "case_by_case": _("Case by case"),
    "average_cost": _("By average cost"),
    "payment_pattern": _("By payment pattern"),
}
RETAINED = {
    "retained_in_total": _("Largest total"),
    "retained_by_origin": _("Largest by origin"),
}
ORIGIN = TableColumn("origin", _("Origin"), Unit.TEXT, levels={"prior": _("Prior")})
DEVELOPMENT = TableColumn("development", _("Development"), Unit.TEXT)
BY_ORIGIN = {
    column.name: column
    for column in (
        ORIGIN,
        *(TableColumn(key, label, summed=True) for key, label in (EVALUATIONS | RETAINED).items()),
        TableColumn("retained", _("Retained"), summed=True),
        TableColumn("top_up", _("Top-up"), summed=True),
        TableColumn("shortfall", _("Shortfall"), summed=True),
        TableColumn("paid", _("Paid")),
        TableColumn("case_reserve", _("Case reserve"), summed=True),
        TableColumn("reported", _("Claims reported"), Unit.COUNT, summed=True),
        TableColumn("to_ultimate", _("Factor to ultimate"), Unit.FACTOR),
        TableColumn("late", _("Late claims"), Unit.COUNT, summed=True),
        TableColumn("claims", _("Claims in all"), Unit.COUNT),
        TableColumn("late_cost", _("Cost of late claims"), summed=True),
        TableColumn("ultimate", _("Ultimate")),
        TableColumn("outstanding_share", _("Case reserve / ultimate"), Unit.RATE),
        TableColumn("is_open", _("Average cost applies"), Unit.FLAG),
        TableColumn("at_average_cost", _("Claims × average cost")),
        TableColumn("paid_share", _("Share paid"), Unit.RATE),
    )
}
STEPS = {
    "reserves": (
        _("The three evaluations and the reserve retained"),
        (*EVALUATIONS, "shortfall", *RETAINED, "retained", "top_up"),
    ),
    "late_claims": (_("Late claims"), ("reported", "to_ultimate", "late", "claims")),
    "case_by_case": (
        _("Case by case"),
        ("case_reserve", "late_cost", "case_by_case", "paid", "ultimate"),
    ),
    "average_cost": (
        _("Average cost"),
        ("outstanding_share", "is_open", "claims", "at_average_cost", "paid", "average_cost"),
    ),
    "payment_pattern": (_("Payment pattern"), ("paid", "paid_share", "payment_pattern")),
}
CLOSED = (
    TableColumn("year", _("Year of closing"), Unit.INDEX),
    TableColumn("paid", _("Paid"), summed=True),
    TableColumn("count", _("Claims closed"), Unit.COUNT, summed=True),
    TableColumn("mean_cost", _("Average cost"), Unit.PRICE),
)
PATTERN = (
    DEVELOPMENT,
    TableColumn("paid", _("Paid by then")),
    TableColumn("ultimate", _("Ultimate of the same origins")),
    TableColumn("paid_share", _("Share paid"), Unit.RATE),
)
FACTORS = (DEVELOPMENT, TableColumn("factor", _("Factor to next"), Unit.FACTOR))
METHOD = TableColumn("method", _("Method"), Unit.TEXT, levels=EVALUATIONS | RETAINED)


def tabulate(
    given: Statements, closed: pd.DataFrame, ladder: ChainLadder, done: Evaluations, top_up: str
) -> dict[str, Table]:
    recent = _by_origin(ladder, done, top_up)
    every = recent
    if given.prior_reserve is not None:
        kept = dict.fromkeys(
            [*EVALUATIONS, *RETAINED, "retained", "case_reserve"], given.prior_reserve
        )
        prior = {"origin": "prior", "late_cost": 0, "top_up": 0, "shortfall": 0, **kept}
        every = pd.concat([pd.DataFrame([prior]), recent])
    tables = {
        name: Table(
            label,
            [BY_ORIGIN[column] for column in ("origin", *columns)],
            recent if name == "late_claims" else every,
        )
        for name, (label, columns) in STEPS.items()
    }
    totals = every[list(METHOD.levels)].sum().rename_axis("method").reset_index(name="reserve")
    paid, ultimate = done.pattern_terms
    pattern = {"paid": paid, "ultimate": ultimate, "paid_share": ratio(paid, ultimate)}
    factors = {"development": ladder.triangle.developments[:-1], "factor": ladder.factors}
    closed = closed.assign(mean_cost=ratio(closed["paid"].to_numpy(), closed["count"].to_numpy()))
    return tables | {
        "totals": Table(_("Totals"), (METHOD, TableColumn("reserve", _("Reserve"))), totals),
        "closed_claims": Table(_("Closed claims"), CLOSED, closed),
        "closed_total": Table(
            _("Average cost of a closed claim"),
            CLOSED[-1:],
            pd.DataFrame({"mean_cost": [done.average_cost]}),
        ),
        "count_factors": Table(_("Factors of the claims reported"), FACTORS, pd.DataFrame(factors)),
        "pattern": Table(
            _("Share paid by development"),
            PATTERN,
            pd.DataFrame({"development": done.paid.developments, **pattern}),
        ),
        "paid": _cells(_("Paid triangle"), done.paid, TableColumn("value", _("Paid"))),
        "counts": _cells(
            _("Triangle of claims reported"),
            ladder.triangle,
            TableColumn("value", _("Claims reported"), Unit.COUNT),
        ),
    }


def _by_origin(ladder: ChainLadder, done: Evaluations, top_up: str) -> pd.DataFrame:
    retained = done.retained_in_total if top_up == "total" else done.retained_by_origin
    return pd.DataFrame(
        {
            "origin": done.paid.origins,
            **dict(zip(EVALUATIONS, done.all_three, strict=True)),
            "retained_in_total": done.retained_in_total,
            "retained_by_origin": done.retained_by_origin,
            "retained": retained,
            "top_up": retained - done.case_by_case,
            "shortfall": done.shortfall,
            "paid": done.paid.latest,
            "case_reserve": done.case_reserve,
            "reported": done.reported,
            "to_ultimate": ladder.to_ultimate[ladder.triangle.latest_index][-len(retained) :],
            "late": done.late,
            "claims": done.reported + done.late,
            "late_cost": done.average_cost * done.late,
            "ultimate": done.ultimate,
            "outstanding_share": done.outstanding_share,
            "is_open": done.is_open,
            "at_average_cost": done.at_average_cost,
            "paid_share": done.paid_share,
        }
    )


def _cells(label: str, triangle: Triangle, value: TableColumn) -> Table:
    rows, columns = np.nonzero(~triangle.future)
    cells = {
        "origin": np.array(triangle.origins)[rows],
        "development": np.array(triangle.developments)[columns],
        "value": triangle.cumulative[rows, columns],
    }
    return Table(label, (ORIGIN, DEVELOPMENT, value), pd.DataFrame(cells))

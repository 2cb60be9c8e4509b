"""Reserving runs of the example study."""

from collections.abc import Callable
from importlib.resources import files

import pandas as pd

from actuarial_site.core.analysis import Example, ExampleFile
from actuarial_site.core.messages import _

from . import synthetic
from .analyses.reserves.catalogue import METHOD_LABELS


def _published(name: str, stem: str, scale: int = 1000) -> ExampleFile:
    filename = f"work_injury_{stem}.csv"
    content = (files("reserving") / "example_data" / filename).read_bytes
    return ExampleFile(name, filename, content, scale)


def _made_up(name: str, stem: str, frame: Callable[[], pd.DataFrame]) -> ExampleFile:
    return ExampleFile(name, f"synthetic_{stem}.csv", lambda: frame().to_csv(index=False).encode())


PAID = _published(
    _("Work injury, paid triangle (published in a 2015 Moroccan study, thousands of MAD)"), "paid"
)
COUNTS = _published(_("Work injury, claims reported (2015 Moroccan study)"), "counts", scale=1)
PREMIUMS = _published(_("Work injury, premiums (2015 Moroccan study)"), "premiums")
CASE_RESERVES = _published(_("Work injury, case reserves (2015 Moroccan study)"), "case_reserves")
CLOSED = _published(_("Work injury, closed claims (2015 Moroccan study)"), "closed_claims")
CURVE = _made_up(_("Yield curve (synthetic)"), "curve", synthetic.synthetic_curve)
MORTALITY = _made_up(_("Mortality table (synthetic)"), "mortality", synthetic.synthetic_mortality)
TRANSACTIONS = _made_up(
    _("Claim transactions (synthetic)"), "transactions", synthetic.synthetic_transactions
)
INJURIES = _made_up(
    _("Work-injury claims (synthetic)"), "injuries", lambda: synthetic.synthetic_injuries()[0]
)
DEPENDANTS = _made_up(
    _("Dependants of work-injury victims (synthetic)"),
    "dependants",
    lambda: synthetic.synthetic_injuries()[1],
)

EXAMPLES = (
    Example(
        name=_("Work injury reserves at the end of 2014"),
        analysis="reserving.reserves",
        inputs={"triangle": PAID},
    ),
    Example(
        name=_("Work-injury reserves, all methods"),
        analysis="reserving.reserves",
        inputs={"triangle": PAID, "premiums": PREMIUMS, "curve": CURVE},
        params={
            "methods": list(METHOD_LABELS),
            "back_test": 2,
            "solvency_segment": "workers_compensation",
        },
    ),
    Example(
        name=_("Regulatory reserves from transactions (synthetic)"),
        analysis="reserving.regulatory",
        inputs={"transactions": TRANSACTIONS},
    ),
    Example(
        name=_("Work-injury regulatory reserves at the end of 2014"),
        analysis="reserving.regulatory",
        inputs={
            "paid": PAID,
            "counts": COUNTS,
            "case_reserves": CASE_RESERVES,
            "closed_claims": CLOSED,
        },
    ),
    Example(
        name=_("Life annuity prices (synthetic table)"),
        analysis="reserving.annuity_prices",
        inputs={"mortality": MORTALITY},
    ),
    Example(
        name=_("Cost of law 18-12 (synthetic claims)"),
        analysis="reserving.law_reform",
        inputs={"claims": INJURIES, "dependants": DEPENDANTS, "mortality": MORTALITY},
    ),
)

"""Check the claims and their dependants, and link the two."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Flags
from reserving.methods.annuities import LifeTable
from reserving.methods.injury_benefits import Dependants

NOBODY = pd.DataFrame({"claim_id": [], "relation": [], "age": []})
OUTSIDE_TABLE = _(
    "Row {line}: the age is outside the mortality table, which runs from {low} to {high}."
)


def _refuse(
    frame: pd.DataFrame, rows: pd.Series | Flags, slot: str, code: str, template: str, **more: int
) -> None:
    if rows.any():
        first = frame[rows].iloc[0]
        line, claim = int(frame.index[rows][0]), str(first["claim_id"])
        raise InputError(code, template, line=line, claim=claim, **more).at(f"inputs.{slot}")


def check_claims(claims: pd.DataFrame, table: LifeTable) -> None:
    template = _("Row {line}: claim {claim} is given a second time. Keep one row for each claim.")
    _refuse(claims, claims["claim_id"].duplicated(), "claims", "repeated_claim", template)
    disabled, (low, high) = claims["disability_rate"] > 0, table.ages[[0, -1]]
    template = _("Row {line}: a disability annuity needs the victim's age. Fill it in.")
    _refuse(claims, disabled & claims["age"].isna(), "claims", "age_needed", template)
    outside = disabled & ~claims["age"].fillna(low).between(low, high)
    _refuse(claims, outside, "claims", "age_outside_table", OUTSIDE_TABLE, low=low, high=high)


def link_dependants(frame: pd.DataFrame, claims: pd.DataFrame, table: LifeTable) -> Dependants:
    claim, (low, high) = (
        pd.Index(claims["claim_id"]).get_indexer(frame["claim_id"]),
        table.ages[[0, -1]],
    )
    template = _("Row {line}: claim {claim} is not among the claims. Add it, or remove this row.")
    _refuse(frame, claim < 0, "dependants", "unknown_claim", template)
    outside = ~frame["age"].between(low, high)
    _refuse(frame, outside, "dependants", "age_outside_table", OUTSIDE_TABLE, low=low, high=high)
    alimony = frame.get("alimony", pd.Series(np.nan, frame.index))
    lacking = (frame["relation"] == "divorced_spouse") & alimony.isna()
    template = _("Row {line}: a divorced spouse needs a yearly alimony. Write 0 if there is none.")
    _refuse(frame, lacking, "dependants", "alimony_needed", template)
    return Dependants(
        claim.astype("int64"),
        frame["relation"],
        frame.get("status", pd.Series("ordinary", frame.index)).fillna("ordinary"),
        frame["age"].to_numpy("int64"),
        np.asarray(alimony.fillna(0), float),
    )


def doubts(claims: pd.DataFrame, dependants: Dependants, overspent: Flags) -> Iterator[Message]:
    fatal = np.bincount(dependants.claim, minlength=len(claims)) > 0
    disabled = (claims["disability_rate"] > 0).to_numpy()
    entitled = fatal | disabled | (claims["days_off"] > 0).to_numpy()
    findings = {
        "benefits_above_incurred": (
            overspent,
            _(
                "On {count:,} claim(s), such as row {line}, the former law's benefits exceed the "
                "booked cost. Check the wage, its period, and that both are in the same unit."
            ),
        ),
        "no_wage": (
            entitled & (claims["wage"] == 0).to_numpy(),
            _(
                "{count:,} claim(s) have a wage of zero, such as row {line}. They get no benefit "
                "under either law, so the impact is understated."
            ),
        ),
        "annuities_on_both_sides": (
            fatal & disabled,
            _(
                "{count:,} claim(s) have both dependants and a disability rate, such as row "
                "{line}. Both are valued: empty the rate if the victim has died."
            ),
        ),
    }
    for code, (rows, template) in findings.items():
        if rows.any():
            yield Message(code, template, count=int(rows.sum()), line=claims.index[rows][0])
    if not fatal.any():
        template = _("No dependant is given, so the impact leaves out the annuities after a death.")
        yield Message("no_dependants", template)

"""The four statements that the evaluations start from, given as files or as transactions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.analysis import Inputs
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import find_name
from actuarial_site.maths.arrays import Floats
from reserving.methods.triangle import Triangle
from reserving.triangles.by_origin import ELSEWHERE, OLDER, OriginLabels
from reserving.triangles.claim_files import ClaimFiles
from reserving.triangles.ledger import Ledger
from reserving.triangles.origins import is_pooled
from reserving.triangles.periods import YEAR
from reserving.triangles.portfolio import Portfolio, read_portfolio
from reserving.triangles.valuation_date import read_valuation_date

from .params import RegulatoryParams

IN_TRIANGLE = {
    "paid": _("In the paid triangle: {message}"),
    "counts": _("In the triangle of claims reported: {message}"),
}
HANDLED_HERE = ("zero_latest", "nothing_to_project")


@dataclass(frozen=True, eq=False)
class Statements:
    """`paid`, `counts` and `case_reserve` have the same origins, the last ten at most."""

    paid: Triangle
    counts: Triangle
    prior_counts: dict[int, float]
    """The older origins together, by age."""
    case_reserve: Floats
    prior_reserve: float | None
    closed: pd.DataFrame
    year: int | None
    """Of the valuation, if the origins are dated."""
    notes: list[Message]


def read_statements(inputs: Inputs, params: RegulatoryParams, origins: int) -> Statements:
    frames = _one_segment(inputs, params.segment.strip())
    if "transactions" not in frames:
        return _from_files(frames, params, origins)
    if len(frames) > 1:
        template = _("Give either the four files or the transactions, not both.")
        raise InputError("two_sources", template).at("inputs.transactions")
    ledger = Ledger(frames["transactions"], YEAR, YEAR, read_valuation_date(params.valuation_date))
    claims, portfolio = ClaimFiles(ledger), ledger.portfolio(ledger.paid)
    paid, counts, reserves = (
        _only(each)
        for each in (portfolio, *map(ledger.portfolio, (claims.reported(), claims.case_reserves())))
    )
    recent = _recent(paid, origins)
    return Statements(
        paid.restricted(recent[:, None]),
        counts.restricted(recent[:, None]),
        _pooled(counts, ~recent, {}),
        reserves.latest[recent],
        None if recent.all() else float(reserves.latest[~recent].sum()),
        claims.closed_claims(),
        (ledger.valuation - 1) // 12,
        [*_notes(portfolio, "paid"), *claims.doubts(about_history=False)],
    )


def _one_segment(inputs: Inputs, wanted: str) -> dict[str, pd.DataFrame]:
    named = {
        slot: each["segment"].unique().tolist()
        for slot, each in inputs.items()
        if "segment" in each
    }
    frames = dict(inputs)
    for slot, names in named.items():
        name = find_name(wanted or next(iter(named.values()))[0], names)
        if name is None or (len(names) > 1 and not wanted):
            template = _('Name one segment that every file has. The input "{slot}" has: {names}.')
            listed = ", ".join(sorted(names)[:20])
            raise InputError("which_segment", template, slot=slot, names=listed).at(
                "params.segment"
            )
        frames[slot] = frames[slot][frames[slot]["segment"] == name].drop(columns="segment")
    if any(len(names) > 1 for names in named.values()) and len(named) < len(inputs):
        template = _("Other files hold several segments, so this one needs a segment column too.")
        slot = next(slot for slot in inputs if slot not in named)
        raise InputError("segment_needed", template).at(f"inputs.{slot}")
    return frames


def _only(portfolio: Portfolio) -> Triangle:
    (triangle,) = portfolio.triangles.values()
    return triangle


def _notes(portfolio: Portfolio, slot: str) -> list[Message]:
    (own,) = portfolio.segment_notes.values()
    return [
        Message(note.code, IN_TRIANGLE[slot], message=note)
        for note in (*portfolio.notes, *own)
        if note.code != "prior_left_out" and note.code not in HANDLED_HERE
    ]


def _recent(triangle: Triangle, origins: int) -> np.ndarray:
    """Counted back from the newest origin."""
    return triangle.starts > triangle.starts[-1] - origins * YEAR


def _pooled(counts: Triangle, older: np.ndarray, given: dict[int, float]) -> dict[int, float]:
    """The sum of the older origins and of a row that already pools some, where all are known."""
    if not older.any():
        return given
    sums = zip(counts.ages.tolist(), counts.cumulative[older].sum(axis=0), strict=True)
    pooled = {age: total + (given.get(age, np.nan) if given else 0) for age, total in sums}
    return {age: total for age, total in pooled.items() if not np.isnan(total)}


def _yearly(frame: pd.DataFrame, slot: str, params: RegulatoryParams) -> Portfolio:
    try:
        portfolio = read_portfolio(frame, params.cumulative)
    except InputError as error:
        raise error.at(f"inputs.{slot}") from None
    if (portfolio.origin_grain, portfolio.step) != (YEAR, YEAR):
        template = _("The rules are yearly. Give this triangle by year on both axes.")
        raise InputError("not_yearly", template).at(f"inputs.{slot}")
    return portfolio


def _from_files(frames: Inputs, params: RegulatoryParams, origins: int) -> Statements:
    of_paid, of_counts = (_yearly(frames[slot], slot, params) for slot in ("paid", "counts"))
    paid, counts = _only(of_paid), _only(of_counts)
    paid = paid.restricted(_recent(paid, origins)[:, None])
    older = counts.starts < paid.starts[0]
    if not np.array_equal(counts.starts[~older], paid.starts) or counts.diagonal != paid.diagonal:
        template = _(
            "The paid triangle has the origins {first} to {last}. The claims reported must have "
            "each of them, no later one, and the same latest diagonal."
        )
        raise InputError(
            "triangles_apart", template, first=paid.origins[0], last=paid.origins[-1]
        ).at("inputs.counts")
    given = {}
    if params.prior_in_factors:
        row = frames["counts"][frames["counts"]["origin"].map(is_pooled).astype(bool)]
        if row["value"].notna().any():
            prior = _only(_yearly(row.assign(origin=counts.origins[0]), "counts", params))
            given = dict(zip(prior.ages.tolist(), prior.cumulative[0], strict=True))
    notes = [*_notes(of_paid, "paid"), *_notes(of_counts, "counts")]
    case_reserve, prior_reserve = _case_reserves(frames["case_reserves"], paid, of_paid)
    has_prior = older.any() or len(_only(of_paid).origins) > len(paid.origins)
    has_prior |= any(any(map(is_pooled, frames[slot]["origin"].unique())) for slot in IN_TRIANGLE)
    if has_prior and prior_reserve is None:
        template = _('The triangles have older origins, but the case reserves have no row "prior".')
        notes.append(Message("no_prior_reserve", template))
    return Statements(
        paid,
        counts.restricted(~older[:, None]),
        _pooled(counts, older, given),
        case_reserve,
        prior_reserve,
        frames["closed_claims"],
        (paid.diagonal - 1) // 12 if of_paid.dated else None,
        notes,
    )


def _case_reserves(
    frame: pd.DataFrame, paid: Triangle, portfolio: Portfolio
) -> tuple[Floats, float | None]:
    rows = OriginLabels(frame).rows_in(frame["origin"], paid, portfolio)
    amounts, size = frame["case_reserve"].to_numpy(float), len(paid.origins)
    if (stray := rows == ELSEWHERE).any():
        template = _("Row {line}: origin {origin} has a case reserve, but is not in the triangles.")
        line, origin = frame.index[stray][0], frame["origin"][stray].iloc[0]
        raise InputError("unknown_origin", template, line=line, origin=origin).at(
            "inputs.case_reserves"
        )
    inside = rows >= 0
    if (lacking := np.bincount(rows[inside], minlength=size) == 0).any():
        template = _("Origin {origin} has no case reserve. Add its row, with 0 if nothing is owed.")
        raise InputError("no_case_reserve", template, origin=paid.origins[lacking.argmax()]).at(
            "inputs.case_reserves"
        )
    prior = float(amounts[rows == OLDER].sum()) if (rows == OLDER).any() else None
    return np.bincount(rows[inside], amounts[inside], size).astype(float), prior

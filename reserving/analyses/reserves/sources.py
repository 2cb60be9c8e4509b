"""Read a run's inputs into segments: a triangle, with what is paid and earned beside it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from actuarial_site.core.analysis import Inputs
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Floats
from reserving.methods.triangle import Triangle
from reserving.triangles.by_origin import matching_segment
from reserving.triangles.claim_files import ClaimFiles
from reserving.triangles.layout import UNITS
from reserving.triangles.ledger import Ledger
from reserving.triangles.portfolio import Portfolio, read_portfolio, refusal_of_all
from reserving.triangles.valuation_date import read_valuation_date

from .params import ReservesParams
from .premiums import Premiums


@dataclass(frozen=True, eq=False)
class Segment:
    name: str
    triangle: Triangle
    paid: Triangle | None
    """When `triangle` is incurred. It has the same origins."""
    premium: Floats
    expected_loss: Floats
    """By origin, and NaN where the premium or its loss ratio is not given."""
    notes: tuple[Message, ...]

    @property
    def paid_to_date(self) -> Floats:
        return (self.paid or self.triangle).latest

    @property
    def case_reserve(self) -> Floats:
        return self.triangle.latest - self.paid_to_date


def read_segments(inputs: Inputs, params: ReservesParams) -> tuple[Portfolio, list[Segment]]:
    portfolio, paid = _portfolios(inputs, params)
    premiums = Premiums(inputs["premiums"], portfolio, params) if "premiums" in inputs else None
    segments, unreadable = [], dict(portfolio.unreadable)
    for name, triangle in portfolio.triangles.items():
        notes = list(portfolio.segment_notes[name])
        premium = expected = np.full(len(triangle.origins), np.nan)
        try:
            own_paid = _paid_triangle(name, portfolio, paid) if paid else None
        except InputError as error:
            unreadable[name] = error.problems[0].message
            continue
        if own_paid:
            notes += _paid_above_incurred(triangle, own_paid)
        if premiums:
            premium, expected, doubts = premiums.of(name, triangle)
            notes += doubts
        segments.append(Segment(name, triangle, own_paid, premium, expected, tuple(notes)))
    if not segments:
        raise refusal_of_all(unreadable, portfolio.segmented).at("inputs.paid")
    return replace(portfolio, unreadable=unreadable), segments


def _portfolios(inputs: Inputs, params: ReservesParams) -> tuple[Portfolio, Portfolio | None]:
    """What is projected and, if that is incurred, what is paid."""
    if "transactions" in inputs:
        if "triangle" in inputs or "paid" in inputs:
            template = _("Give either triangles or transactions, not both.")
            raise InputError("two_sources", template).at("inputs.transactions")
        return _from_transactions(inputs["transactions"], params)
    if params.basis == "incurred" and "paid" not in inputs:
        template = _("An incurred triangle needs the paid one too: reserve = ultimate − paid.")
        raise InputError("paid_needed", template).at("inputs.paid")
    reading = params.cumulative, params.development_axis, params.empty_increments_are_zero
    portfolio = read_portfolio(inputs["triangle"], *reading)
    if params.valuation_date or (params.origin_grain, params.development_grain) != (
        "years",
        "auto",
    ):
        template = _(
            "The valuation date and the lengths of periods apply only to transactions. The "
            "triangle is used as it is."
        )
        portfolio = replace(portfolio, notes=(*portfolio.notes, Message("not_regrouped", template)))
    if "paid" not in inputs:
        return portfolio, None
    try:
        paid = read_portfolio(inputs["paid"], *reading)
    except InputError as error:
        raise error.at("inputs.paid") from None
    template = _("In the paid triangle: {message}")
    notes = {
        name: [
            *own,
            *(
                Message(each.code, template, message=each)
                for each in paid.segment_notes.get(_twin(name, portfolio, paid) or "", ())
            ),
        ]
        for name, own in portfolio.segment_notes.items()
    }
    of_file = [
        Message(each.code, template, message=each)
        for each in paid.notes
        if each not in portfolio.notes
    ]
    return replace(portfolio, notes=(*portfolio.notes, *of_file), segment_notes=notes), paid


def _from_transactions(
    frame: pd.DataFrame, params: ReservesParams
) -> tuple[Portfolio, Portfolio | None]:
    grain = UNITS[params.origin_grain]
    step = UNITS.get(params.development_grain, grain)
    if step > grain:
        template = _("Development periods cannot be longer than origin periods.")
        raise InputError("coarse_development", template).at("params.development_grain")
    ledger = Ledger(frame, grain, step, read_valuation_date(params.valuation_date))
    paid = ledger.portfolio(ledger.paid)
    if params.basis == "paid":
        return paid, None
    claims = ClaimFiles(ledger)
    incurred = ledger.portfolio(ledger.paid + claims.case_reserves())
    return replace(incurred, notes=(*incurred.notes, *claims.doubts(about_history=True))), paid


def _twin(name: str, portfolio: Portfolio, paid: Portfolio) -> str | None:
    if name in paid.triangles:
        return name
    ours = len(portfolio.triangles) + len(portfolio.unreadable)
    theirs = [*paid.triangles, *paid.unreadable]
    return matching_segment(name, ours, theirs, portfolio.segmented and paid.segmented)


def _paid_triangle(name: str, portfolio: Portfolio, paid: Portfolio) -> Triangle:
    twin = _twin(name, portfolio, paid)
    if twin is None:
        raise InputError("no_paid_segment", _("The paid triangle does not have this segment."))
    if twin in paid.unreadable:
        reason = paid.unreadable[twin]
        raise InputError(reason.code, _("In the paid triangle: {message}"), message=reason)
    incurred, own = portfolio.triangles[name], paid.triangles[twin]
    reached = dict(zip(own.starts.tolist(), own.ages[own.latest_index].tolist(), strict=True))
    for row, start in enumerate(incurred.starts.tolist()):
        if reached.get(start) != incurred.ages[column := incurred.latest_index[row]]:
            template = _(
                "The incurred triangle ends origin {origin} at development {development}, and the "
                "paid one does not. Give both at the same date."
            )
            origin, development = incurred.origins[row], incurred.developments[column]
            raise InputError("paid_apart", template, origin=origin, development=development)
    if len(own.starts) > len(incurred.starts):
        origin = own.origins[int(np.isin(own.starts, incurred.starts).argmin())]
        template = _("Origin {origin} is in the paid triangle only. Give both the same origins.")
        raise InputError("paid_apart", template, origin=origin)
    return own


def _paid_above_incurred(incurred: Triangle, paid: Triangle) -> Iterator[Message]:
    if (above := paid.latest - incurred.latest > 1e-9 * np.abs(paid.latest)).any():
        template = _(
            "More is paid than incurred on {count} origin(s), such as {origin}, so the case "
            "reserve is negative. Check that the two triangles are not swapped."
        )
        origin = incurred.origins[above.argmax()]
        yield Message("paid_above_incurred", template, count=int(above.sum()), origin=origin)

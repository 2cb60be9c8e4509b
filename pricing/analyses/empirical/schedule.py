"""Price another schedule of benefits on the costs that were observed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import find_name
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from pricing.census.preparation import Census
from pricing.methods.benefit_schedule import within_ceiling
from pricing.rating.choices import AnyCategory

Product = Annotated[
    str | None,
    Ask(_("Product"), help=_("All of them when empty."), suggests=("insured", "product")),
]


class Benefit(Params):
    category: AnyCategory = None
    product: Product = None
    rate: Annotated[float, Ask(_("Share of the cost"), unit=Unit.RATE), Field(ge=0, le=1)]
    ceiling: Annotated[
        float | None, Ask(_("Yearly ceiling by category"), unit=Unit.AMOUNT), Field(ge=0)
    ] = None


class Ceiling(Params):
    product: Product = None
    amount: Annotated[float, Ask(_("Yearly ceiling"), unit=Unit.AMOUNT), Field(ge=0)]


class Schedule(Params):
    benefits: Annotated[
        tuple[Benefit, ...],
        Ask(
            _("Rates and ceilings"),
            help=_("The most particular row prevails. Claims with no row keep what was paid."),
        ),
        Field(max_length=2000),
    ] = ()
    ceilings: Annotated[
        tuple[Ceiling, ...],
        Ask(_("Yearly ceilings by person"), help=_("Over all categories.")),
        Field(max_length=200),
    ] = ()
    after_public: Annotated[
        bool, Ask(_("Never pay more than the public scheme leaves of the cost"))
    ] = True


def rescheduled(census: Census, schedule: Schedule, growth: pd.Series) -> Census:
    """`growth` brings each claim to the year priced, as ceilings bite at that year's costs."""
    if schedule.benefits and "cost" not in census.claims:
        template = _('A schedule pays a share of the cost, so the claims need a column "cost".')
        raise InputError("no_cost", template).at("params.schedule")
    claims = census.claims.sort_values("date", kind="stable")
    risks = census.years.iloc[claims["row"]].set_axis(claims.index)
    products = risks.get("product", pd.Series("", claims.index)).astype("category")
    sold = census.years["product"].dropna().unique().tolist() if "product" in risks else []

    def matching(values: pd.Series, name: str | None, known: Sequence[str]) -> pd.Series:
        if name is None:
            return pd.Series(True, claims.index)
        if (found := find_name(name, known)) is None:
            template = _('The schedule names "{name}", which the files lack. They have: {known}.')
            error = InputError("unknown_level", template, name=name, known=", ".join(known[:30]))
            raise error.at("params.schedule")
        return values == found

    rate, by_category, by_person = (
        pd.Series(each, claims.index) for each in (np.nan, np.inf, np.inf)
    )
    for row in sorted(schedule.benefits, key=lambda row: (bool(row.category), bool(row.product))):
        own = matching(claims["category"], row.category, census.categories)
        own &= matching(products, row.product, sold)
        rate[own], by_category[own] = row.rate, np.inf if row.ceiling is None else row.ceiling
    for limit in sorted(schedule.ceilings, key=lambda limit: bool(limit.product)):
        by_person[matching(products, limit.product, sold)] = limit.amount

    cost = claims.get("cost", rate * np.nan)
    cost = cost.where(cost != 0)
    due = rate * cost
    if schedule.after_public and "public_paid" in claims:
        due = due.clip(upper=(cost - claims["public_paid"].fillna(0)).clip(lower=0))
    person = pd.Series(census.person[claims["row"]], claims.index)
    due, account = due.fillna(claims["paid"]) * growth, [person, risks["year"]]
    due = within_ceiling(due, by_category, [*account, claims["category"]])
    paid = within_ceiling(due, by_person, account) / growth
    return replace(census, claims=census.claims.assign(paid=paid))


def about_schedule(census: Census, schedule: Schedule) -> Iterator[Message]:
    if schedule.benefits and len(
        lines := census.claims.index[census.claims["cost"].fillna(0) == 0]
    ):
        template = _(
            "{count:,} claim(s) have no cost, the first being row {line}. They keep what was "
            "paid, within the ceilings."
        )
        yield Message("claims_without_cost", template, count=len(lines), line=lines[0])

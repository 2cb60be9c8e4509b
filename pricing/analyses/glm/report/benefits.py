"""The categories as the `benefits` from which a contract is designed for a budget."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from actuarial_site.core.messages import Message, _
from actuarial_site.core.results import Table, TableColumn, Unit
from pricing.rating.book import Book
from pricing.rating.columns import FREQUENCY

from ..model.tariff import Tariff
from .rows import number, quotient

FORMS = {"percent": _("Percentage"), "lump_sum": _("Lump sum")}
BASES = {"cost": _("Whole cost"), "paid": _("Paid")}


def unpaid_care(book: Book) -> Iterator[Message]:
    findings = book.census.findings if book.census and "cost" in book.claims else []
    if any(each.rule == "empty_amounts" and len(each.ids) for each in findings):
        template = _(
            "The table of benefits leaves out the cost of the claims on which nothing was paid. "
            "To design a wider contract, start from the files of insured persons and claims."
        )
        yield Message("unpaid_care", template)


def benefits(book: Book, models: pd.DataFrame, tariffs: Sequence[Tariff]) -> Table:
    """The pure premium, grossed up to the whole cost where the claims that have one tell it."""
    frame = pd.DataFrame(
        {
            "benefit": models["category"],
            "annual_cost": models["pure_premium"],
            "form": ["lump_sum" if tariff.amounts else "percent" for tariff in tariffs],
            "frequency": models["frequency"],
            "basis": "paid",
        }
    )
    if "cost" in book.claims:
        claims = book.claims[(book.claims["cost"] > 0) & (book.claims["paid"] > 0)]
        public = claims.get("public_paid", claims["cost"] * np.nan)
        claims = claims.assign(public=public, left=claims["cost"] - public.fillna(0))
        sums = claims.groupby("category")[["cost", "paid", "public"]].sum(min_count=1)
        sums = sums.reindex(frame.index)
        yearly = claims.groupby(["category", "row"])["left"].sum().groupby("category")
        known = sums["cost"].notna()
        frame["annual_cost"] *= (sums["cost"] / sums["paid"]).fillna(1)
        frame["basis"] = np.where(known, "cost", "paid")
        frame["public_rate"] = (sums["public"] / sums["cost"]).clip(0, 1)
        frame["cost_cv"] = quotient(yearly.std(), yearly.mean()).clip(upper=100)
    columns = (
        TableColumn("benefit", _("Benefit"), Unit.TEXT),
        number("annual_cost", _("Yearly cost per head"), Unit.PRICE),
        number("public_rate", _("Public scheme's rate"), Unit.RATE),
        TableColumn("form", _("Form of the guarantee"), Unit.TEXT, levels=FORMS),
        FREQUENCY,
        number("cost_cv", _("Coefficient of variation")),
        TableColumn("basis", _("Basis of the cost"), Unit.TEXT, levels=BASES),
    )
    present = [each for each in columns if each.name in frame and frame[each.name].notna().any()]
    return Table(_("Benefits, to design a contract"), present, frame, kind="benefits")

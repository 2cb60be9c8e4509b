"""Tie each exit to its policy, and each year's stock to the next."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Flags, Integers
from solvency.rows import name_rows

from .cleaning import Repairs

YEARS = 10_000
"""A policy in a year is the number policy × YEARS + year."""


@dataclass(frozen=True, eq=False)
class History:
    policies: pd.DataFrame
    exits: pd.DataFrame
    """`ends` flags the one payment by which each policy that ended counts."""
    warnings: list[Message]


def match(
    policies: pd.DataFrame, exits: pd.DataFrame, keep_unmatched: bool, repairs: Repairs
) -> History:
    both = pd.concat([policies[["policy_id", "product"]], exits[["policy_id", "product"]]])
    codes = pd.factorize(both["policy_id"])[0] * len(both["product"].cat.categories)
    held, paid = np.split(codes + both["product"].cat.codes.to_numpy(), [len(policies)])
    stock = pd.Index(held * YEARS + policies["year"].to_numpy())
    if not stock.is_unique:
        raise _twice_in_a_year(policies, stock)

    before = stock.get_indexer(pd.Index(paid * YEARS + exits["year"].to_numpy() - 1))
    expected = (exits["seniority"] > 0) & (exits["year"] - 1).isin(policies["year"].unique())
    unmatched = expected & (before < 0)
    grouped = np.isin(paid, held[policies["count"].to_numpy() > 1])
    exits = exits.assign(ends=_ending_payments(exits, paid, grouped))
    repairs.note(
        "exits", "further_payment", (exits["type"] != "partial_surrender") & ~exits["ends"]
    )

    warnings = list(_mismatches(policies, exits, before))
    warnings += _roll_forward(policies, exits, stock, paid)
    if unmatched.any():
        warnings.insert(0, _unmatched(exits, unmatched, keep_unmatched))
        if not keep_unmatched:
            exits = exits[~repairs.note("exits", "unmatched", unmatched)]
    return History(policies, exits, warnings)


def _twice_in_a_year(policies: pd.DataFrame, stock: pd.Index) -> InputError:
    repeated = pd.Series(stock.duplicated(keep=False), policies.index)
    first = policies[repeated].iloc[0]
    return InputError(
        "duplicate_policies",
        _(
            'Policies, row {rows}: a policy appears twice in one year, first "{policy}" in {year}, '
            "which would double its exposure. Keep one row for each policy and year end."
        ),
        rows=name_rows(repeated),
        policy=first["policy_id"],
        year=first["year"],
    ).at("inputs.policies")


def _ending_payments(exits: pd.DataFrame, policy: Integers, grouped: Flags) -> pd.Series:
    """A death paid to three heirs ends one policy, and a payment reversed in full ends none.

    Under a row that stands for several policies, each payment ends one of them.
    """
    final = exits.assign(policy=policy)[exits["type"] != "partial_surrender"]
    by_policy = final["amount"].groupby(final["policy"])
    undone = (by_policy.transform("min") < 0) & (by_policy.transform("sum") < 0.005)
    payments = final[(final["amount"] >= 0) & ~undone].sort_values("year", kind="stable")
    first = exits.index.isin(payments.drop_duplicates("policy").index)
    return exits.index.isin(payments.index) & (first | pd.Series(grouped, exits.index))


def _unmatched(exits: pd.DataFrame, flags: pd.Series, kept: bool) -> Message:
    return Message(
        "unmatched_exits",
        _(
            "Exits, row {rows}: their policy is not in the stock of the year before ({amount:,.0f} "
            "paid). They are counted all the same: check the policy numbers, or leave them out."
        )
        if kept
        else _(
            "Exits, row {rows}: their policy is not in the stock of the year before ({amount:,.0f} "
            "paid). They are left out."
        ),
        rows=name_rows(flags),
        amount=exits["amount"][flags].sum(),
    )


def _mismatches(policies: pd.DataFrame, exits: pd.DataFrame, before: Integers) -> Iterator[Message]:
    gaps = exits["seniority"] - 1 != policies["seniority"].to_numpy()[before]
    if (flags := gaps & (before >= 0)).any():
        yield Message(
            "seniorities_disagree",
            _(
                "Exits, row {rows}: the seniority is not one more than their policy's a year "
                "before, so they fall in another cell than their exposure. Check their dates."
            ),
            rows=name_rows(flags),
        )


def _roll_forward(
    policies: pd.DataFrame, exits: pd.DataFrame, stock: pd.Index, paid: Integers
) -> Iterator[Message]:
    """A policy leaves the stock when an exit ends it, and only then."""
    ends, single = exits["ends"].to_numpy(), policies["count"] == 1
    years = np.intersect1d(policies["year"].unique(), exits["year"].unique())
    followed = (policies["year"] + 1).isin(years) & single & (policies["reserve"] > 0)
    explained = np.isin(stock // YEARS, paid[ends])
    if (flags := followed & (stock.get_indexer(stock + 1) < 0) & ~explained).any():
        yield Message(
            "policies_without_exit",
            _(
                "Policies, row {rows}: they are gone a year later and no exit ends them "
                "({reserve:,.0f} of reserves). If exits are missing, the rates are too low."
            ),
            rows=name_rows(flags),
            reserve=policies["reserve"][flags].sum(),
        )
    ended = stock.isin((paid * YEARS + exits["year"].to_numpy())[ends])
    if (flags := single & ended).any():
        yield Message(
            "ended_policies_in_stock",
            _(
                "Policies, row {rows}: an exit ended them in that year, yet they are in its "
                "closing stock. They count as exposure, which lowers the rates."
            ),
            rows=name_rows(flags),
        )

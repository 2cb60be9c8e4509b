"""Price other contracts on the same members, beside the one that was designed."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.intake.questions import listing
from pricing.methods.guarantees import LumpSum
from pricing.naming import level_named
from pricing.rating.cautions import refuse_absurd

from .benefits import UNKNOWN_BENEFIT, Benefits
from .contract import Contract, same
from .design import Design, limited_share
from .params import BudgetParams
from .variations import outcome

OURS = _("This contract")
MAX_CONTRACTS = 20


@dataclass(frozen=True, eq=False)
class Market:
    guarantees: pd.DataFrame
    outcomes: pd.DataFrame

    def warnings(self) -> Iterator[Message]:
        for contract, rows in self.guarantees[self.guarantees["absent"]].groupby("contract"):
            template = _('"{contract}" has no row for {names}, and is taken not to cover them.')
            names = listing(rows["benefit"], 10)
            yield Message("market_gaps", template, contract=str(contract), names=names)


def compare(
    frame: pd.DataFrame,
    benefits: Benefits,
    design: Design,
    contract: Contract,
    params: BudgetParams,
) -> Market:
    frame = _checked(frame, design.names)
    priced = {OURS: contract.rounded.assign(absent=False)}
    premiums = {OURS: params.premium}
    for name, rows in frame.groupby("contract", sort=False):
        priced[str(name)] = _price(rows.set_index("benefit"), benefits, params)
        premiums[str(name)] = rows["premium"].max()
    outcomes = pd.DataFrame(
        {
            "contract": name,
            "premium": premiums[name],
            **outcome(design, rows["pure_premium"].to_numpy()),
        }
        for name, rows in priced.items()
    )
    outcomes["loaded_premium"] = outcomes["pure_premium"] * (1 + params.loading)
    return Market(pd.concat(priced, names=["contract"]).reset_index(), outcomes)


def _checked(frame: pd.DataFrame, names: pd.Index) -> pd.DataFrame:
    frame = frame.reindex(columns=["contract", "benefit", "rate", "lump_sum", "premium"])
    refuse_absurd(frame, ["lump_sum", "premium"])
    where = "inputs.market"
    if frame["contract"].nunique() > MAX_CONTRACTS or (frame["contract"] == OURS).any():
        template = _('Compare with {limit} contracts at most, none of them named "{ours}".')
        raise InputError("bad_contracts", template, limit=MAX_CONTRACTS, ours=OURS).at(where)
    spelt = {n: level_named(n, names, UNKNOWN_BENEFIT, where) for n in frame["benefit"].unique()}
    frame["benefit"] = frame["benefit"].map(spelt)
    first = frame.groupby("contract")["premium"].transform("first")
    faults = {
        _('Row {line}: "{contract}" already has a row for this benefit. Keep one.'): (
            frame.duplicated(["contract", "benefit"])
        ),
        _('Row {line}: "{contract}" already has another premium. Keep one.'): (
            frame["premium"].notna() & (frame["premium"] != first)
        ),
    }
    for template, met in faults.items():
        if len(rows := frame["contract"][met]):
            error = InputError("repeated_row", template, line=rows.index[0], contract=rows.iloc[0])
            raise error.at(where)
    return frame


def _price(given: pd.DataFrame, benefits: Benefits, params: BudgetParams) -> pd.DataFrame:
    """A share r of the cost left, up to L a year, costs r·E[min(L / r, Y)]."""
    rows = benefits.rows
    absent, given = ~rows.index.isin(given.index), given.reindex(rows.index)
    left, limit = rows["cost_left"], given["lump_sum"]
    rate = (given["rate"].fillna(1) * ~absent).clip(upper=1 - rows["public_rate"])
    premium = rate * rows["annual_cost"]
    for name in rows.index[limit.notna() & (premium > 0)]:
        share = premium[name] / left[name]
        cover = LumpSum(left[name], limited_share(benefits, name, params), params.amount_step)
        premium[name] = share * cover.premium(limit[name] / share)
    whole = same(rate.to_numpy(), (1 - rows["public_rate"]).to_numpy())
    cases = [left == 0, premium == 0, limit.notna() & whole, limit.notna(), whole]
    words = ["nothing_left", "none", "lump_sum", "limited_percent", "actual_cost"]
    columns = {"pure_premium": premium, "guarantee": rate, "lump_sum": limit, "absent": absent}
    return pd.DataFrame(columns).assign(
        pays=np.select([np.asarray(c, bool) for c in cases], words, "percent")
    )

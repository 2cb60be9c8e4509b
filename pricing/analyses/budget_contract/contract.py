"""The best contract for the budget, its rounded grid, and what holds each benefit where it is."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.messages import Message, _
from actuarial_site.intake.questions import listing
from actuarial_site.maths.arrays import Flags, Floats
from pricing.methods.allocation import Optimum, allocate
from pricing.methods.commercial_grid import Grid, round_grid
from pricing.methods.frequency_cost import ratio
from pricing.methods.guarantees import ACTUAL_COST, LumpSum

from .benefits import Benefits
from .care import Care
from .design import Design
from .params import BudgetParams

FEW_CLAIMANTS = 30
IDLE_BUDGET = 0.02


@dataclass(frozen=True, eq=False)
class Contract:
    budget: float
    optimum: Optimum
    grid: Grid
    exact: pd.DataFrame
    rounded: pd.DataFrame
    orderings: pd.DataFrame

    @property
    def left_over(self) -> float:
        left = self.budget - float(self.optimum.premiums.sum())
        return left if left > 1e-9 * self.budget else 0


def same(left: Floats, right: Floats) -> Flags:
    return np.isclose(left, right, rtol=1e-9, atol=0)


def describe(design: Design, premiums: Floats, guarantees: Floats | None = None) -> pd.DataFrame:
    """By benefit: pure_premium, what the contract `pays`, and its `guarantee` or `lump_sum`.

    At the actual cost there is no lump sum, and the guarantee is all that the public scheme leaves.
    """
    if guarantees is None:
        pairs = zip(design.covers, premiums.tolist(), strict=True)
        guarantees = np.array([cover.guarantee(premium) for cover, premium in pairs])
    lump = np.array([isinstance(cover, LumpSum) for cover in design.covers])
    actual = same(premiums, design.cost_left) | (guarantees == ACTUAL_COST)
    cases = [design.cost_left == 0, actual, premiums == 0, lump]
    pays = np.select(cases, ["nothing_left", "actual_cost", "none", "lump_sum"], "percent")
    columns = {
        "pure_premium": premiums,
        "pays": pays,
        "guarantee": np.where(lump, np.nan, guarantees),
        "lump_sum": np.where(lump & ~actual, guarantees, np.nan),
    }
    return pd.DataFrame(columns, design.names)


def best_contract(design: Design, benefits: pd.DataFrame, budget: float) -> Contract:
    optimum = allocate(design.choice, budget)
    grid = round_grid(design.choice, design.covers, optimum.premiums, budget)
    held_by = _held_by(design, optimum, benefits["form"] == "full")
    exact = describe(design, optimum.premiums).assign(
        held_by=held_by, floor=design.choice.floor, cap=design.choice.cap
    )
    rounded = with_shares(describe(design, grid.premiums, grid.guarantees), benefits)
    return Contract(budget, optimum, grid, exact, rounded, _orderings(design, optimum, held_by))


def with_shares(priced: pd.DataFrame, benefits: pd.DataFrame) -> pd.DataFrame:
    cost, left = benefits["annual_cost"], benefits["cost_left"]
    own = (left - priced["pure_premium"]).clip(lower=0)
    return priced.assign(
        annual_cost=cost,
        public_paid=cost - left,
        out_of_pocket=own,
        public_share=ratio(cost - left, cost),
        contract_share=ratio(priced["pure_premium"], cost),
        out_of_pocket_share=ratio(own, cost),
    )


def _held_by(design: Design, optimum: Optimum, full: pd.Series) -> np.ndarray:
    choice, x = design.choice, optimum.premiums
    wanted = optimum.k * choice.weight
    cases = {
        "full": full.to_numpy(),
        "ordering": ~np.isclose(x, choice.unordered(optimum.k), rtol=1e-9, atol=1e-12),
        "actual_cost": same(x, design.cost_left) & (wanted >= choice.cap),
        "maximum": wanted > choice.cap,
        "minimum": wanted < choice.floor,
    }
    return np.select(list(cases.values()), list(cases), "free")


def _orderings(design: Design, optimum: Optimum, held_by: np.ndarray) -> pd.DataFrame:
    rows = []
    for pair in design.choice.order:
        high, low = (design.choice.level(i, optimum.premiums[i]) for i in pair)
        binds = high - low < 1e-9 and "ordering" in held_by[list(pair)]
        rows.append((*design.names[list(pair)], high, low, binds))
    return pd.DataFrame(rows, columns=["better", "worse", "better_level", "worse_level", "binds"])


def about_contract(contract: Contract, params: BudgetParams) -> Iterator[Message]:
    exact, rounded = contract.exact["pure_premium"], contract.rounded["pure_premium"]
    if contract.left_over:
        template = _(
            "Every valued benefit is at its highest, and {left:,.2f} of the budget is left over. "
            "A premium of {premium:,.2f} would be enough."
        )
        enough = params.premium_of(exact.sum())
        yield Message("budget_left", template, left=contract.left_over, premium=enough)
    if (lost := exact.sum() - rounded.sum()) > IDLE_BUDGET * contract.budget:
        template = _("Rounding leaves {lost:,.2f} of the budget unspent. Finer steps would use it.")
        yield Message("coarse_steps", template, lost=lost)
    if len(dropped := exact.index[(exact > 0) & (rounded == 0)]):
        template = _(
            "The budget cannot pay for the first step of {names}, so the grid leaves them out. "
            "Give them a minimum, or use finer steps."
        )
        yield Message("rounded_to_nothing", template, names=listing(dropped, 10))


def about_lump_sums(benefits: Benefits, care: Care | None) -> Iterator[Message]:
    lumps = benefits.rows.index[benefits.rows["form"] == "lump_sum"]
    observed = [name for name in lumps if name in benefits.yearly_costs]
    if care is None:
        return
    if modelled := [name for name in lumps if name not in observed]:
        template = _("{names} have no claim, so their lump sums rest on their frequency instead.")
        yield Message("lump_sum_modelled", template, names=listing(modelled, 10))
    if thin := [name for name in observed if len(benefits.yearly_costs[name]) < FEW_CLAIMANTS]:
        template = _("The lump sums of {names} rest on fewer than {limit} claimants.")
        yield Message("few_claimants", template, names=listing(thin, 10), limit=FEW_CLAIMANTS)
    dates = care.rows["date"]
    if observed and (dates.min().month, dates.max().month) != (1, 12):
        template = _(
            "The claims do not cover whole calendar years, so members reach a yearly limit less "
            "often than they will, and the lump sums are on the low side."
        )
        yield Message("partial_years", template)

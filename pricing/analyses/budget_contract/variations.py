"""How the contract moves with each weight and with the premium."""

from dataclasses import replace

import numpy as np
import pandas as pd

from actuarial_site.maths.arrays import Floats
from pricing.methods.allocation import allocate, members_value
from pricing.methods.commercial_grid import nested_grids

from .contract import Contract, describe
from .design import Design
from .params import BudgetParams

RANGE = (0.5, 0.75, 1.25, 1.5)
CURVE_POINTS = 25


def sensitivities(design: Design, contract: Contract, shock: float) -> dict[str, pd.DataFrame]:
    """`own`: each benefit when its weight falls and rises. `cross`: all that move as it rises."""
    choice, base = design.choice, contract.optimum.premiums
    valued = np.flatnonzero(choice.weight > 0)

    def shocked(factor: float) -> Floats:
        weights = choice.weight * np.where(np.eye(len(base))[valued], factor, 1)
        rows = [allocate(replace(choice, weight=w), contract.budget).premiums for w in weights]
        return np.reshape(rows, (len(valued), len(base)))

    moved, own = {"down": shocked(1 - shock), "up": shocked(1 + shock)}, contract.exact
    for way, premiums in moved.items():
        changed = base.copy()
        changed[valued] = premiums[np.arange(len(valued)), valued]
        own = own.join(describe(design, changed).add_suffix(f"_{way}"))
        own[f"change_{way}"] = _change(changed, base)
    changes = _change(moved["up"], base)
    rising, moving = (np.flatnonzero(changes.any(axis=axis)) for axis in (1, 0))
    pairs = pd.MultiIndex.from_product(
        [list(design.names[valued[rising]]), list(design.names[moving])],
        names=["shocked", "benefit"],
    )
    cross = pd.DataFrame({"change": changes[rising][:, moving].ravel()}, pairs)
    return {"own": own.iloc[valued].reset_index(), "cross": cross.reset_index()}


def _change(after: Floats, before: Floats) -> Floats:
    return np.where(np.isclose(after, before, rtol=1e-9), 0, after - before)


def range_premiums(params: BudgetParams) -> list[float]:
    others = params.range_premiums or [params.premium * multiple for multiple in RANGE]
    return sorted({params.premium, *others})


def outcome(design: Design, premiums: Floats) -> dict[str, float]:
    """What a contract costs, and what it does for its members."""
    left, weight, paid = design.cost_left, design.choice.weight, float(premiums.sum())
    return {
        "pure_premium": paid,
        "out_of_pocket": max(0, float(left.sum()) - paid),
        "covered_share": paid / left.sum(),
        "members_value": members_value(weight, premiums, left),
    }


def contract_range(
    design: Design, contract: Contract, params: BudgetParams
) -> dict[str, pd.DataFrame]:
    """The rounded `grids` of the range with their `outcomes`, and the exact `curves` through it."""
    premiums = [each for each in range_premiums(params) if design.affords(params.budget_of(each))]
    budgets = [params.budget_of(each) for each in premiums]
    grids = nested_grids(design.choice, design.covers, contract.grid, contract.budget, budgets)
    offers = {premium: grids[budget] for premium, budget in zip(premiums, budgets, strict=True)}
    described = {key: describe(design, g.premiums, g.guarantees) for key, g in offers.items()}
    outcomes = [{"premium": key, **outcome(design, g.premiums)} for key, g in offers.items()]

    least, most = (params.premium_of(x.sum()) for x in (design.choice.least, design.choice.cap))
    lowest = max(least, premiums[0] / 2)
    highest = max(premiums[-1], min(most, 2 * premiums[-1]))
    along = sorted({*np.linspace(lowest, highest, CURVE_POINTS).tolist(), params.premium})
    optima = {each: allocate(design.choice, params.budget_of(each)).premiums for each in along}
    curves = pd.concat({key: describe(design, x) for key, x in optima.items()}, names=["premium"])
    cost = np.tile(design.choice.annual_cost, len(along))
    curves["contract_share"] = curves["pure_premium"] / np.where(cost > 0, cost, np.nan)
    return {
        "grids": pd.concat(described, names=["premium"]).reset_index(),
        "outcomes": pd.DataFrame(outcomes),
        "curves": curves.reset_index(),
    }

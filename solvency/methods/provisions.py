"""Best estimates and margins. Flows and discount factors run from year 1 to the horizon."""

from collections.abc import Sequence

import numpy as np

from actuarial_site.maths.arrays import Floats
from solvency.regimes.rules import FormerRules


def present_value(flows: Floats, discount: Floats) -> float:
    """Σ flow_j·v_j."""
    return float(flows @ discount)


def pooled_ratio(numerators: Sequence[float], denominators: Sequence[float]) -> float:
    """Several years taken together: expenses over policies, or sharing over technical result."""
    return sum(numerators) / sum(denominators)


def discretionary_benefits(
    provision: float, sharing_rate: float, assets: float, guaranteed: float
) -> float:
    """P + s·max(0, assets − G − E − P), where `guaranteed` is G + E."""
    return provision + sharing_rate * max(0, assets - guaranteed - provision)


def duration(outflow: Floats, discount: Floats) -> float | None:
    """Σ j·outflow_j·v_j / G, in years. None when nothing is paid."""
    value = present_value(outflow, discount)
    if value <= 0:
        return None
    return present_value(np.arange(1, len(outflow) + 1) * outflow, discount) / value


def remaining_values(flows: Floats, discount: Floats) -> Floats:
    """B_t for t = 0 to the horizon − 1: the value at t of the flows after t."""
    discounted_tail = np.cumsum((flows * discount)[::-1])[::-1]
    return discounted_tail / np.concatenate([[1], discount[:-1]])


def projected_scr(scr: float, remaining: Floats) -> Floats | None:
    """SCR·B_t/B_0. None when there is capital to run off but no liability to run it off with."""
    if remaining[0] <= 0:
        return None if scr > 0 else np.zeros_like(remaining)
    return scr * remaining / remaining[0]


def cost_of_capital_margin(rate: float, future_scr: Floats, discount: Floats) -> float:
    """rate × Σ_{t≥0} SCR_t·v_{t+1}."""
    return rate * present_value(future_scr, discount)


def duration_margin(rate: float, years: float, guaranteed: float) -> float:
    """rate × duration × (G + E): the cost of holding the whole best estimate as capital."""
    return rate * years * guaranteed


def former_margin(
    reserves: float, capital_at_risk: float, retention: float, rules: FormerRules
) -> float:
    """The solvency margin before SBR. Reinsurance lowers each part only down to its floor."""
    on_reserves = rules.margin_on_reserves * max(rules.reserve_retention_floor, retention)
    on_capital = rules.margin_on_capital_at_risk * max(rules.capital_retention_floor, retention)
    return on_reserves * reserves + on_capital * capital_at_risk

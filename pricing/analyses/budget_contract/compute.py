"""The steps of a contract for a budget: costs, weights, optimum, rounding, comparisons."""

from actuarial_site.core.analysis import Inputs, Progress
from actuarial_site.core.messages import Message, _
from actuarial_site.core.results import Figure, Result, Unit

from .benefits import read_benefits
from .care import read_care
from .contract import Contract, about_contract, about_lump_sums, best_contract
from .design import Design, design
from .market import compare
from .params import BudgetParams
from .survey import read_weights
from .tables import contract_tables, market_tables, range_tables, sensitivity_tables
from .variations import contract_range, outcome, range_premiums, sensitivities


def compute(inputs: Inputs, params: BudgetParams, progress: Progress) -> Result:
    progress(0.05, _("Reading the costs and the weights"))
    care = read_care(inputs, params) if "claims" in inputs else None
    benefits = read_benefits(inputs, care, params)
    weights = read_weights(inputs, benefits.rows, params)

    progress(0.4, _("Finding the best contract"))
    problem = design(benefits, weights.rows["weight"], params)
    contract = best_contract(problem, benefits.rows, params.budget_of(params.premium))
    figures = _figures(problem, contract, params)
    if weights.survey:
        figures["respondents"] = Figure(weights.respondents, _("Respondents used"), Unit.COUNT)
        level = params.survey.confidence
        figures["confidence"] = Figure(level, _("Level of the intervals"), Unit.RATE)
        figures["effective_respondents"] = Figure(
            weights.survey.effective_size, _("Their worth after weighting by age"), Unit.COUNT
        )

    progress(0.6, _("Varying the weights and the premium"))
    shock = params.weight_shock
    tables = {
        **contract_tables(benefits, weights, contract),
        **sensitivity_tables(sensitivities(problem, contract, shock), shock),
        **range_tables(contract_range(problem, contract, params), params.premium),
        **(care.tables if care else {}),
    }
    warnings = [
        *(care.warnings if care else ()),
        *benefits.warnings,
        *weights.warnings,
        *about_lump_sums(benefits, care),
        *about_contract(contract, params),
    ]
    if low := [p for p in range_premiums(params) if not problem.affords(params.budget_of(p))]:
        template = _("The range leaves out {premium:,.2f} and below, too little for the minimums.")
        warnings.append(Message("range_below_floors", template, premium=max(low)))
    if "market" in inputs:
        market = compare(inputs["market"], benefits, problem, contract, params)
        tables |= market_tables(market)
        warnings += market.warnings()
    return Result(figures, tables, warnings)


def _figures(problem: Design, contract: Contract, params: BudgetParams) -> dict[str, Figure]:
    grid, best = (outcome(problem, each.premiums) for each in (contract.grid, contract.optimum))
    pure = grid["pure_premium"]
    return {
        "grid_premium": Figure(params.premium_of(pure), _("Premium of the grid"), Unit.PRICE),
        "budget": Figure(contract.budget, _("Budget for claims"), Unit.PRICE),
        "grid_pure_premium": Figure(pure, _("Pure premium of the grid"), Unit.PRICE),
        "covered_share": Figure(grid["covered_share"], _("Share paid of the cost left"), Unit.RATE),
        "out_of_pocket": Figure(grid["out_of_pocket"], _("Out of pocket per head"), Unit.PRICE),
        "premium": Figure(params.premium, _("Premium asked"), Unit.PRICE),
        "pure_premium": Figure(best["pure_premium"], _("Pure premium before rounding"), Unit.PRICE),
        "left_over": Figure(contract.left_over, _("Budget that no benefit can take"), Unit.PRICE),
        "unspent": Figure(max(0, contract.budget - pure), _("Unspent after rounding"), Unit.PRICE),
        "best_value": Figure(best["members_value"], _("Value before rounding"), Unit.RATE),
        "members_value": Figure(grid["members_value"], _("Value of the grid"), Unit.RATE),
    }

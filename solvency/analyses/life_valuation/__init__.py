"""Best estimate, risk margin and life SCR of savings products."""

from actuarial_site.core.analysis import Analysis, Handover, Inputs, Progress, Slot, Topic
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result
from actuarial_site.maths.curve import Curve, unit_doubts

from . import assumption_tables, capital_tables, run_off_tables, value_tables
from .dashboard import dashboard
from .figures import assumption_warnings, figures, margin_warnings, tail_warnings
from .params import LifeValuationParams
from .policies import policies_in_force
from .products import assemble_products
from .valuation import PROJECTION_ENDS, value_portfolio

TABLES = {
    "by_product": value_tables.by_product,
    "bridge": value_tables.bridge,
    "run_off": run_off_tables.run_off,
    "run_off_by_product": run_off_tables.run_off_by_product,
    "scr_by_risk": capital_tables.scr_by_risk,
    "scr_by_product": capital_tables.scr_by_product,
    "shocks": capital_tables.shocks,
    "regimes": capital_tables.regimes,
    "charges": capital_tables.charges,
    "capital_run_off": run_off_tables.capital_run_off,
    "curve_sensitivity": value_tables.curve_sensitivity,
    "curve": assumption_tables.curve,
    "exit_rates_used": assumption_tables.exit_rates,
    "product_terms": assumption_tables.product_terms,
    "regime": assumption_tables.regime,
}


def compute(inputs: Inputs, params: LifeValuationParams, progress: Progress) -> Result:
    progress(0, _("Checking the inputs"))
    try:
        curve = Curve.from_frame(inputs["curve"])
    except InputError as error:
        raise error.at("inputs.curve") from None
    in_force = policies_in_force(inputs["policies"], params.valuation_year)
    products, product_warnings = assemble_products(in_force.rows, inputs["exit_rates"], params)

    valuation = value_portfolio(products, curve, in_force.year, params, progress)

    progress(PROJECTION_ENDS, _("Building the tables"))
    return Result(
        figures=figures(valuation),
        tables={name: build(valuation) for name, build in TABLES.items()},
        warnings=[
            *in_force.warnings,
            *product_warnings,
            *unit_doubts(curve),
            *tail_warnings(valuation),
            *assumption_warnings(valuation),
            *margin_warnings(valuation),
        ],
    )


def handovers(result: Result) -> list[Handover]:
    """The capital opens on the two regimes that the charges were computed under."""
    if "regimes" not in result.tables:
        return []
    own, compared = result.tables["regimes"].frame["regime"].unique()
    return [Handover("solvency.capital", {"regime": own, "compared_regime": compared})]


ANALYSIS = Analysis(
    key="solvency.life_valuation",
    label=_("Life valuation"),
    description=_(
        "Best estimate, risk margin and life SCR of savings products under Morocco's SBR draft "
        "and Solvency II, projected policy by policy."
    ),
    slots=(
        Slot("policies", "policies", _("Policies"), _("In force at the valuation year end.")),
        Slot(
            "exit_rates",
            "exit_rates",
            _("Exit rates"),
            _("Surrenders, deaths and maturities of each product, in amount and in count."),
        ),
        Slot("curve", "curve", _("Zero-coupon curve"), _("At the valuation date.")),
    ),
    params=LifeValuationParams,
    compute=compute,
    dashboard=dashboard,
    handovers=handovers,
    topic=Topic.PROVISIONS,
)

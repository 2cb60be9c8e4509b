"""Example runs, in dirhams: two published studies, and a synthetic company from end to end."""

from functools import cache
from importlib.resources import files

from actuarial_site.core.analysis import Example, ExampleFile, ExampleTable
from actuarial_site.core.messages import _
from solvency import synthetic
from solvency.synthetic import RETIREMENT, SAVINGS


def _published(name: str, filename: str) -> ExampleFile:
    return ExampleFile(
        name, filename, files("solvency").joinpath("example_data", filename).read_bytes
    )


@cache
def _history_files() -> list[bytes]:
    return [each.to_csv(index=False, lineterminator="\n").encode() for each in synthetic.history()]


CURVE_2017 = _published(_("Zero-coupon curve, end of 2017 (2018 study)"), "zero_curve_2017.csv")
POLICIES = ExampleFile(
    _("Synthetic life policies, 2007 to 2017"),
    "synthetic_policies.csv",
    lambda: _history_files()[0],
)
EXITS = ExampleFile(
    _("Synthetic life exits, 2008 to 2017"), "synthetic_exits.csv", lambda: _history_files()[1]
)
TREASURY_RATES = ExampleFile(
    _("Synthetic Treasury rates"), "synthetic_treasury_rates.csv", synthetic.treasury_export
)
EXIT_TABLES = _("Exit tables of a synthetic life portfolio")
CURVE = _("Curve from synthetic Treasury rates")
VALUATION = _("Synthetic savings and retirement portfolio")
PLAN = _("International health plan of a 2016 Moroccan study")

EXAMPLES = (
    Example(
        name=_("Savings cohort of a 2018 Moroccan study"),
        analysis="solvency.life_valuation",
        inputs={
            "policies": _published(_("Savings cohort (2018 study)"), "savings_cohort.csv"),
            "exit_rates": _published(
                _("Savings exit rates (2018 study)"), "savings_exit_rates.csv"
            ),
            "curve": CURVE_2017,
        },
        params={"products": {"X": {"unit_expense": 100, "maturity_seniority": 14}}},
    ),
    Example(
        name=EXIT_TABLES,
        analysis="solvency.exit_tables",
        inputs={"policies": POLICIES, "exits": EXITS},
        params={"first_year": 2008, "tax_anniversaries": [synthetic.TAX_ANNIVERSARY]},
    ),
    Example(
        name=CURVE,
        analysis="solvency.yield_curve",
        inputs={"treasury_rates": TREASURY_RATES},
        params={"extrapolation": "smith_wilson", "ultimate_forward_rate": 0.05, "horizon": 80},
    ),
    Example(
        name=VALUATION,
        analysis="solvency.life_valuation",
        inputs={
            "policies": POLICIES,
            "exit_rates": ExampleTable(EXIT_TABLES, "exit_rates"),
            "curve": ExampleTable(CURVE, "curve"),
        },
        params={
            "products": {
                SAVINGS: {
                    "unit_expense": 180,
                    "guaranteed_rate": 0.02,
                    "maturity_seniority": synthetic.SAVINGS_TERM,
                    "surrender_penalty": 0.02,
                    "death_cover": "initial_premium",
                    "death_cover_share": 0.5,
                    "death_cover_cap": 500_000,
                    "profit_sharing_provision": 4_000_000,
                    "backing_assets": 440_000_000,
                    "past_profit_sharing": [5_200_000, 5_600_000, 6_100_000],
                    "past_technical_results": [7_400_000, 8_100_000, 8_600_000],
                },
                RETIREMENT: {
                    "unit_expense": 140,
                    "guaranteed_rate": 0.03,
                    "maturity_age": synthetic.RETIREMENT_AGE,
                    "death_cover": "savings",
                    "death_cover_share": 1,
                    "death_cover_cap": 200_000,
                },
            },
        },
    ),
    Example(
        name=PLAN,
        analysis="solvency.business_plan",
        inputs={},
        params={
            "first_year": 2016,
            "premium": 3231,
            "claims": [
                {"name": "Morocco", "frequency": 0.01794929325, "average_cost": 32980.08889},
                {"name": "Abroad", "frequency": 0.005384787974, "average_cost": 152983.1111},
            ],
            "target_return": 0.5,
            "sigma_premium": 0.04,
            "sigma_reserve": 0.1,
            "stochastic": {},
            "shocks": [
                {"name": "Dearer care (invented)", "cost": 0.25},
                {
                    "name": "Anti-selection (invented)",
                    "frequency": 0.3,
                    "volume": -0.4,
                    "lapse": 0.5,
                },
            ],
            "stress_bounds": [
                {"driver": "frequency", "low": -0.1, "high": 0.3},
                {"driver": "cost", "low": -0.05, "high": 0.2},
                {"driver": "volume", "low": -0.3, "high": 0.1},
                {"driver": "growth", "low": -0.5, "high": 0.5},
                {"driver": "lapse", "low": -0.2, "high": 0.5},
                {"driver": "outstanding", "low": -0.2, "high": 0.5},
            ],
            "capital_year": 2018,
        },
    ),
    Example(
        name=_("Solvency of a synthetic company"),
        analysis="solvency.capital",
        inputs={
            "charges": (ExampleTable(VALUATION, "charges"),),
            "volumes": (
                ExampleTable(_("Work-injury reserves, all methods"), "volumes"),
                ExampleTable(PLAN, "volumes"),
            ),
        },
        params={
            "regime": "solvency_2",
            "compared_regime": "sbr_2018",
            "charges": [
                {"module": module, "risk": risk, "amount": millions * 1e6}
                for module, risk, millions in (
                    ("market", "interest_up", 40),
                    ("market", "interest_down", 95),
                    ("market", "equity", 310),
                    ("market", "property", 70),
                    ("market", "spread", 55),
                    ("market", "concentration", 20),
                    ("counterparty", "total", 38),
                    ("non_life", "catastrophe", 30),
                )
            ],
            "volumes": [
                {"segment": "motor_liability", "premium_volume": 450e6, "reserve_volume": 900e6},
                {"segment": "fire_property", "premium_volume": 210e6, "reserve_volume": 140e6},
            ],
            "operational": {"life_premiums": 90e6},
            "balance_sheet": {
                "investments": 4_300e6,
                "other_assets": 350e6,
                "non_life_risk_margin": 120e6,
                "other_liabilities": 280e6,
            },
        },
    ),
)

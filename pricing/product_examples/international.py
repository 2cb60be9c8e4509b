"""A hospital cover abroad on published Moroccan figures, with a made-up mix of sales."""

from importlib.resources import files

from actuarial_site.core.analysis import Example, ExampleFile
from actuarial_site.core.messages import _

DATA = files("pricing.product_examples") / "data"
AGE_MIX = {
    "0-18": 0.28,
    "19-30": 0.16,
    "31-40": 0.24,
    "41-50": 0.18,
    "51-60": 0.10,
    "61-79": 0.035,
    "80+": 0.005,
}

EXAMPLES = (
    Example(
        name=_("International hospital cover"),
        analysis="pricing.international",
        inputs={
            "age_bands": ExampleFile(
                _("Hospital claims by age band (from a 2016 Moroccan study)"),
                "hospital_age_bands.csv",
                (DATA / "hospital_age_bands.csv").read_bytes,
            ),
            "zone_costs": ExampleFile(
                _("Hospital prices abroad (from a 2016 Moroccan study)"),
                "hospital_zone_costs.csv",
                (DATA / "hospital_zone_costs.csv").read_bytes,
            ),
        },
        params={
            "products": [
                {
                    "name": "Europe",
                    "zones": ["Europe"],
                    "excluded_benefits": ["caesarean delivery", "normal delivery"],
                },
                {"name": "World", "zones": ["Europe", "World"]},
            ],
            "abroad_factor": {"Europe": 0.3, "World": 0.1},
            "deductibles": [0, 5_000, 10_000, 30_000],
            "acquisition_rate": 0.12,
            "expense_rate": 0.25,
            "tax_rate": 0.14,
            "sales_mix": [
                {"product": "Europe", "deductible": 0, "share": 0.25},
                {"product": "Europe", "deductible": 5_000, "share": 0.40},
                {"product": "World", "deductible": 5_000, "share": 0.20},
                {"product": "World", "deductible": 30_000, "share": 0.15},
            ],
            "age_mix": AGE_MIX,
        },
    ),
)

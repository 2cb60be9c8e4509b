"""The international tariff, on figures small enough to work by hand."""

import pytest
from product_runs import Run, refusal

from actuarial_site.core import registry
from actuarial_site.core.validation import validate

BANDS = """age_band,frequency,average_cost,exposure
    young,0.02,5000,300
    old,0.2,10000,100"""
PRICES = """zone,benefit,cost,weight,currency
    Europe,visit,100,3,EUR
    Europe,surgery,5000,1,EUR
    America,visit,500,1,USD
    America,surgery,10000,1,USD"""
PRODUCTS = [
    {"name": "Near", "zones": ["europe"]},
    {"name": "Far", "zones": ["Europe", "America"]},
]
USUAL = {
    "products": PRODUCTS,
    "abroad_factor": {"Europe": 0.3, "America": 0.1},
    "exchange_rates": {"EUR": 10, "usd": 8},
    "deductibles": [0, 5000],
}
LOADINGS = {"acquisition_rate": 0.2, "expense_rate": 0.25, "tax_rate": 0.14}
EXPERIENCE = """age,category,exposure,claim_count,claim_amount
    10,Hospital,100,1,3000
    25,Hospital,200,5,27000
    70,Hospital,100,20,200000
    10,Dental,100,50,9000
    25,Dental,200,90,20000
    70,Dental,100,70,30000"""


def run(prices=PRICES, home=None, **params):
    inputs = {"zone_costs": prices, **(home or {"age_bands": BANDS})}
    return Run("international", inputs, **(USUAL | params))


def pure(done, *cell):
    return done.table("tariff", "product", "age_band", "deductible")["pure_premium"][cell]


def test_each_zone_has_its_currency_its_factor_and_the_deductible_by_benefit():
    done = run()
    assert pure(done, "Near", "old", 0) == pytest.approx(2000 + 0.06 * (750 + 12_500))
    assert pure(done, "Far", "old", 5000) == pytest.approx(2000 + 0.06 * 11_250 + 0.02 * 37_500)
    assert done.warnings == {}


def test_an_exchange_rate_the_wrong_way_round_is_suspected():
    assert '"Europe" than' in run(exchange_rates={"EUR": 0.1, "USD": 8}).warnings["cheap_abroad"]


def test_the_deductible_on_the_mean_understates_and_says_so():
    done = run(deductible_method="on_mean")
    assert pure(done, "Near", "old", 5000) == pytest.approx(2000 + 0.06 * 8250)
    assert "3,000" in done.warnings["on_mean"]


def test_leaving_out_a_cheap_benefit_lowers_the_premium_unless_reweighted():
    products = [{"name": "Near", "zones": ["Europe"], "excluded_benefits": ["Visit"]}]
    assert pure(run(products=products), "Near", "old", 0) == pytest.approx(2000 + 0.06 * 12_500)
    reweighted = run(products=products, exclusions="reweighted")
    assert pure(reweighted, "Near", "old", 0) == pytest.approx(2000 + 0.06 * 50_000)


def test_the_mean_premium_opens_a_business_plan_without_premium_tax():
    mix = [
        {"product": "Near", "deductible": 0, "share": 0.6},
        {"product": "Far", "deductible": 5000, "age_band": "old", "share": 0.4},
    ]
    done = run(sales_mix=mix, **LOADINGS)
    mean = 0.6 * (0.75 * 179.5 + 0.25 * 2795) + 0.4 * 3425
    assert done.figures["mean_pure_premium"] == pytest.approx(mean)
    [handover] = done.analysis.handovers(done.result)
    plan = validate(registry.analysis(handover.analysis).params, handover.params)
    assert plan.premium == pytest.approx(mean / 0.6)
    assert sum(row.frequency * row.average_cost for row in plan.claims) == pytest.approx(mean)
    assert (plan.commission_rate, plan.expense_rate) == (0.2, 0.25)
    assert done.analysis.handovers(run().result) == []


def test_age_bands_are_derived_from_the_hospital_rows_of_an_experience():
    choices = {"categories": ["hospital"], "age_bounds": [30]}
    done = run(home={"experience": EXPERIENCE}, from_experience=choices)
    assert pure(done, "Near", "≤ 30", 0) == pytest.approx(179.5)
    assert pure(done, "Near", "> 30", 0) == pytest.approx(2795)
    assert "Dental" in run(home={"experience": EXPERIENCE}).warnings["all_categories"]


def test_age_bands_are_derived_from_insured_persons_and_their_claims():
    insured = "insured_id,birth_date,start_date\nA,1950-01-15,2024-01-01\nB,1951-01-15,2024-01-01"
    done = run(home={"insured": insured, "claims": "insured_id,date,paid\nA,2024-06-15,8000"})
    assert pure(done, "Near", "61–79", 0) == pytest.approx(0.5 * (8000 + 0.3 * 13_250))
    assert "61–79" in done.warnings["thin_bands"]


def test_a_quote_is_read_off_the_tariff():
    done = run(**LOADINGS)
    risk, quoting = {"product": "Far", "age_band": "old", "deductible": 5000}, done.analysis.quoting
    quotes = quoting.price(done.result, [risk, risk | {"deductible": "5000"}]).frame
    assert quotes["commercial_premium"].tolist() == pytest.approx([3425 * 1.9] * 2)
    assert quoting.detail(done.result, risk).frame["pure_premium"].sum() == pytest.approx(3425)
    assert '"7"' in refusal(quoting.price, done.result, [risk | {"deductible": 7}])
    assert "age_band" in refusal(quoting.price, done.result, [{"product": "Far"}])


def test_a_product_with_no_zone_covers_the_home_country_alone():
    done = run(products=[{"name": "Home", "zones": []}])
    assert pure(done, "Home", "old", 5000) == 2000
    assert "Home" in done.warnings["home_only"]
    done.draw()


@pytest.mark.parametrize(
    ("params", "words"),
    [
        ({"products": [{"name": "P", "zones": ["Asia"]}]}, 'no zone "Asia"'),
        ({"products": [PRODUCTS[0]] * 2}, 'named "Near"'),
        ({"products": [PRODUCTS[0] | {"excluded_benefits": ["spa"]}]}, 'no benefit "spa"'),
        ({"products": [PRODUCTS[0] | {"excluded_benefits": ["visit", "surgery"]}]}, "every"),
        ({"exchange_rates": {"EUR": 10}}, '"USD", first used in row 4'),
        ({"exchange_rates": {"EUR": 10, "USD": 8, "GBP": 12}}, '"GBP"'),
        ({"abroad_factor": {"Europe": 0.3}}, 'at home in "America"'),
        ({"sales_mix": [{"share": 0.9}]}, "90.0%"),
        ({"sales_mix": [{"share": 1, "deductible": 2500}]}, "deductible of 2,500"),
        ({"age_mix": {"middle": 1}}, 'no age band "middle"'),
        ({"prices": PRICES.replace(",1,USD", ",0,USD")}, 'zone "America" is zero'),
        ({"home": {"age_bands": BANDS + "\nold,0.1,1,1"}}, 'Row 4: "old"'),
        ({"home": {"age_bands": BANDS, "experience": EXPERIENCE}}, "once"),
    ],
)
def test_bad_input_is_named(params, words):
    assert words in refusal(run, **params)

"""The tariff: it recovers the truth, loses no cost, and is the same in the grid and the quote."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from glm_books import book, glm, plain, quote, quoted, relativities
from hypothesis import given, settings
from hypothesis import strategies as st
from product_runs import Run, refusal

from pricing import synthetic_health as truth


@pytest.fixture(scope="module")
def example():
    return Run.example("glm")


def test_the_fit_recovers_the_generators_relativities():
    insured, claims = truth.health_portfolio()
    bases = {"age": "30", "sex": "male", "product": "Prestige", "region": "Casablanca-Settat"}
    run = Run(
        "glm",
        {"insured": insured, "claims": claims[claims["category"] != "Maternity"]},
        factors=list(bases),
        base_levels=bases,
        bands=[{"factor": "age", "upper_bounds": truth.AGE_BOUNDS}],
        frequency="negative_binomial",
        severity="gamma",
        selection="none",
        cap=None,
        holdout=0,
    )
    bands, scores = ["≤ 5", "6–20", "21–35", "36–50", "51–60", "> 60"], []
    for row in run.table("coefficients").query("role == 'estimated'").itertuples():
        care = truth.CARE[row.category]
        if row.model == "frequency":
            true = dict(zip(bands, care.by_age, strict=True)) | {"female": care.women}
            true |= {name: each[2] for name, each in truth.RANGES.items()}
            true |= {name: each[1] for name, each in truth.REGIONS.items()}
            base = care.frequency
        else:
            true = {name: each[1] / 0.9 for name, each in truth.RANGES.items()}
            true |= {name: each[2] for name, each in truth.REGIONS.items()}
            base = 0.9 * (care.cost + 1)
        expected = base if row.factor == "(intercept)" else true.get(row.level, 1)
        scores.append((row.estimate - np.log(expected)) / row.standard_error)
    assert len(scores) == 9 * 2 * 17
    assert np.abs(scores).max() < 4
    assert np.std(scores) == pytest.approx(1, abs=0.15)
    assert run.table("models", "category").loc["Pharmacy", "alpha"] == pytest.approx(0.5, abs=0.06)


def test_the_automatic_tariff_is_close_to_the_true_premium(example):
    grid = example.table("tariff_by_category").query("category != 'Maternity' and exposure > 0")
    scale = example.table("levels", "level")
    age = grid["age"].map(scale["up_to"].loc[grid["age"].unique()].fillna(70))
    regions = example.table("zones").groupby("zone")["level"].agg(list)
    assert all(len({truth.REGIONS[name][1:] for name in names}) == 1 for names in regions)
    true = [
        (care := truth.CARE[row.category]).frequency
        * care.cost
        * care.by_age[np.searchsorted(truth.AGE_BOUNDS, years)]
        * (care.women if row.sex == "female" else 1)
        * np.prod([*truth.RANGES[row.product][1:], *truth.REGIONS[regions[row.region][0]][1:]])
        for row, years in zip(grid.itertuples(), age, strict=True)
    ]
    cells = grid.assign(true=true).groupby(["age", "product", "sex", "region"])
    true, exposure = cells["true"].sum(), cells["exposure"].first()
    assert np.average((cells["pure_premium"].sum() / true - 1).abs(), weights=exposure) < 0.07
    assert example.warnings == {}
    assert example.table("models", "category").loc["Maternity", "severity_law"] == "flat"


def test_quotes_agree_with_the_grid_and_add_up_to_the_cost(example):
    insured = example.inputs["insured"].head(300)
    risks = insured[["product", "sex", "region"]].assign(age=2025 - insured["birth_date"].dt.year)
    quotes = quote(example, *risks.to_dict("records"))
    both = quotes.merge(example.table("tariff"), on=["age", "product", "sex", "region"])
    assert both["commercial_premium_x"].to_numpy() == pytest.approx(
        both["commercial_premium_y"], rel=1e-12
    )
    assert len(both) == 300
    grid = example.table("tariff")
    assert grid["pure_premium"] @ grid["exposure"] == pytest.approx(
        example.inputs["claims"]["paid"].sum()
    )
    man = {"age": 30, "product": "Comfort", "sex": "male", "region": "Oriental"}
    detail = example.analysis.quoting.detail(example.result, man).frame.set_index("category")
    assert detail.loc["Maternity", "pure_premium"] == 0
    assert detail["commercial_premium"].sum() == pytest.approx(
        quote(example, man)["commercial_premium"][0]
    )


def test_the_benefits_are_the_whole_cost_per_head(example):
    cost = example.inputs["claims"].groupby("category")["cost"].sum() / example.figures["exposure"]
    benefits = example.table("benefits", "benefit")
    assert benefits["annual_cost"].to_dict() == pytest.approx(cost.to_dict())
    assert benefits.loc["Optical", "public_rate"] == pytest.approx(0.03, rel=1e-3)


@settings(max_examples=12)
@given(
    seed=st.integers(0, 99),
    frequency=st.sampled_from(["poisson", "negative_binomial", "zinb"]),
    severity=st.sampled_from(["gamma", "inverse_gaussian", "lognormal"]),
    cap=st.sampled_from([None, {"quantile": 0.8}, {"amount": 90, "spread": "flat"}]),
    holdout=st.sampled_from([0, 0.3]),
)
def test_the_tariff_adds_up_to_the_observed_cost(seed, **params):
    frame = book(500, seed)
    frame.loc[frame.index[::3], ["claim_count", "claim_amount"]] = 0
    frame.loc[:3, "exposure"], frame.loc[4:6, "claim_amount"] = 0, [0, 70, -20]
    run = glm(frame, factors=["age", "zone", "plan"], **params)
    grid, cost = run.table("tariff"), frame["claim_amount"].sum()
    assert grid["pure_premium"] @ grid["exposure"] == pytest.approx(cost, rel=1e-10)
    assert quoted(run, frame) @ frame["exposure"] == pytest.approx(cost, rel=1e-10)


def test_premiums_and_tests_are_those_of_statsmodels_with_an_offset_and_an_interaction():
    frame = book()
    run = plain(
        frame,
        *("zone", "plan", "age"),
        bands=[{"factor": "age", "upper_bounds": [30, 60]}],
        fixed=[{"factor": "age", "level": "> 60", "relativity": 1.2}],
        interactions=[{"first": "zone", "second": "plan"}],
    )
    frame = frame.assign(
        young=frame["age"] <= 30, risk=frame["exposure"] * np.where(frame["age"] > 60, 1.2, 1)
    )
    claimed, gamma = frame.query("claim_count > 0"), sm.families.Gamma(sm.families.links.Log())

    def counts(terms):
        return smf.glm(
            f"claim_count ~ {terms}", frame, family=sm.families.Poisson(), exposure=frame["risk"]
        ).fit()

    def costs(terms):
        formula = f"I(claim_amount / claim_count) ~ {terms}"
        return smf.glm(formula, claimed, family=gamma, var_weights=claimed["claim_count"]).fit()

    count, cost = counts("zone * plan + young"), costs("zone + plan + young")
    earned = count.fittedvalues * cost.predict(frame)
    earned *= frame["claim_amount"].sum() / earned.sum()
    assert quoted(run, frame) * frame["exposure"].to_numpy() == pytest.approx(
        earned.to_numpy(), rel=1e-6
    )
    tests = run.table("tests", "model", "factor")["statistic"]
    assert tests["frequency", "zone × plan"] == pytest.approx(
        counts("zone + plan + young").deviance - count.deviance
    )
    assert tests["severity", "plan"] == pytest.approx(
        (costs("zone + young").deviance - cost.deviance) / cost.scale
    )
    run.draw()


def test_an_inflated_tariff_can_be_priced_by_hand():
    frame = book(8000)
    never = np.random.default_rng(2).random(len(frame)) < np.where(frame["plan"] == "A", 0.3, 0.6)
    frame.loc[never, ["claim_count", "claim_amount"]] = 0
    run = plain(
        frame,
        "zone",
        "plan",
        frequency="zip",
        inflation_factors=["plan"],
        tax_rate=0.1,
        cap={"amount": 200},
    )
    rows = run.table("rating_table").query("factor == '(base)' or level in ('North', 'B')")
    part = rows.groupby("part")["all"].prod()
    by_hand = (
        part["frequency"]
        / (1 + part["zero_odds"])
        * part[["severity", "balance", "excess_factor", "loading"]].prod()
    )
    assert by_hand == pytest.approx(
        run.table("tariff", "zone", "plan").loc[("North", "B"), "commercial_premium"]
    )
    assert by_hand == pytest.approx(
        quote(run, {"zone": "north", "plan": "B"})["commercial_premium"][0]
    )
    assert by_hand == pytest.approx(1.1 * 0.4 * (1 + 13 / 57) * 150, rel=0.07)


def test_a_flat_benefit_is_the_mean_of_its_amounts():
    random = np.random.default_rng(1)
    frame = book().assign(claim_count=lambda rows: (rows["claim_count"] > 0) * 1.0, year=2024)
    amounts = [
        random.choice([3000, 5500, 8000], len(frame), p=p)
        for p in ([0.7, 0.1, 0.2], [0.3, 0.1, 0.6])
    ]
    frame["claim_amount"] = frame["claim_count"] * np.where(frame["plan"] == "A", *amounts)
    run = plain(frame, "plan", severity="auto", cost_trend=0.1)
    sums = frame.groupby("plan")[["claim_amount", "exposure"]].sum()
    assert quoted(run, sums.reset_index()) == pytest.approx(
        (sums["claim_amount"] / sums["exposure"]).to_numpy()
    )
    assert run.table("models")["severity_law"][0] == "flat"
    assert "too many for a flat benefit" in refusal(plain, book(), severity="flat")
    by_plan = frame.assign(
        claim_amount=frame["claim_count"] * np.where(frame["plan"] == "A", 100, 300)
    )
    assert relativities(plain(by_plan, "plan", severity="auto"), "severity")["B"] == pytest.approx(
        3
    )


def test_the_cap_is_by_claim_and_its_excess_is_spread():
    files = {
        "insured": """insured_id,birth_date,start_date,plan
            A,1980-01-01,2023-01-01,X
            B,1980-01-01,2023-01-01,Y""",
        "claims": "insured_id,date,paid\nA,2023-02-01,10\nA,2023-11-01,190\nB,2023-06-01,50",
    }

    def premiums(spread):
        cap = {"amount": 90, "spread": spread}
        run = Run("glm", files, factors=["plan"], selection="none", min_claims=1, cap=cap)
        return run.table("tariff")["pure_premium"].tolist()

    assert premiums("flat") == pytest.approx([100 + 50, 50 + 50])
    assert premiums("proportional") == pytest.approx([100 * 250 / 150, 50 * 250 / 150])


def test_a_trend_brings_each_year_to_the_target():
    frame = book(600).assign(year=[2023, 2024] * 300)
    expected = (frame["claim_amount"] * 1.1 ** (2025 - frame["year"])).sum() / frame[
        "exposure"
    ].sum()
    assert plain(frame, "plan", cost_trend=0.1).figures["pure_premium"] == pytest.approx(expected)


def test_rates_on_payroll_blend_with_the_market():
    payroll = {"mean_wage": 2000, "own_weight": 0.75, "market_rate": 0.02}
    by_zone = {"market_factor": "zone", "market_rates": {"North": 0.1}}
    for more, market in (({}, 0.02), (by_zone, 0.1)):
        run = glm(book(), factors=["zone"], tax_rate=0.1, payroll=payroll | more)
        row = run.table("tariff", "zone").loc["North"]
        expected = 0.75 * 1.1 * row["pure_premium"] / 2000 + 0.25 * market
        assert [
            row["blended_rate"],
            quote(run, {"zone": "North"})["blended_rate"][0],
        ] == pytest.approx([expected] * 2)
    run.draw()


@pytest.mark.parametrize("categories", [1, 2])
def test_who_pays_more_than_today(categories):
    frame = pd.concat(book().assign(category=f"C{n}", premium=80.0) for n in range(categories))
    run = plain(frame, "zone", current_premium={"column": "premium"})
    rows = run.table("changes_by_level").query("against == 'current'").set_index("level")
    own = book().query("zone == 'North'")
    north = own["claim_amount"].sum() / own["exposure"].sum()
    assert rows.loc["North", ["old", "change", "more"]].tolist() == pytest.approx(
        [80 * categories, north / 80 - 1, 1]
    )
    assert rows.loc["South", "less"] == 1
    assert run.table("tariff")["empirical_gap"].abs().max() < 1e-9


def test_a_grid_too_large_to_list_is_a_rating_table():
    random = np.random.default_rng(1)
    frame = book().assign(**{f"f{n}": random.choice(list("abcdefgh"), 4000) for n in range(5)})
    run = plain(frame, *(f"f{n}" for n in range(5)))
    assert "32,768 cells" in run.warnings["grid_too_large"]
    assert "tariff" not in run.result.tables
    assert quoted(run, frame) @ frame["exposure"] == pytest.approx(frame["claim_amount"].sum())
    run.draw()


def test_a_quote_names_what_is_wrong():
    run = glm(
        book(),
        factors=["age", "zone", "noise"],
        factor_choices=[{"factor": "noise", "choice": "forbid"}],
    )
    risk = {"age": 30, "zone": "North"}
    assert 'no level "West" in the data' in refusal(quote, run, risk | {"zone": "West"})
    assert 'Give the factor "zone"' in refusal(quote, run, {"age": 30})
    assert '"colour" is not a factor' in refusal(quote, run, risk | {"colour": "red"})
    assert all(
        "must be a number" in refusal(quote, run, risk | {"age": age}) for age in ("old", -1, "nan")
    )
    quotes = quote(run, risk | {"noise": "any"}, risk | {"age": "30.5"}, risk | {"age": 99})
    assert quotes["age"].tolist() == ["≤ 30", "> 30", "> 30"]
    assert quotes["outside_data"].tolist() == [False, False, True]

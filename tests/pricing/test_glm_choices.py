"""What the automatic run chooses, how the user overrules it, and what it says of bad input."""

import numpy as np
import pandas as pd
import pytest
from glm_books import book, glm, plain, quoted, relativities
from product_runs import Run, refusal

from actuarial_site.core.analysis import Change
from pricing.analyses.glm.model.portfolio import read_portfolio
from pricing.methods.glm import newton
from pricing.rating.book import read_book

FACTORS = ["age", "zone", "plan", "noise"]


def levels(run):
    return run.table("factor_choices", "model", "factor")["levels"].dropna().to_dict()


def laws(run):
    compared = run.table("laws")
    return compared["law"][compared["retained"]].tolist()


def held_rows(run):
    return read_portfolio(read_book(run.inputs, run.params.cleaning), run.params, None).held


@pytest.mark.parametrize(
    "params", [{}, {"banding": "tree", "selection": "bic", "separate_bands": True}]
)
def test_the_true_model_is_found(params):
    run = glm(book(), factors=FACTORS, **params)
    found = levels(run)
    # AIC lets in one idle factor in six, and then with a small effect.
    if found.pop(("severity", "age"), None):
        assert relativities(run, "severity")["≤ 30"] == pytest.approx(1, abs=0.1)
    assert found == {
        ("frequency", "age"): "≤ 30 | > 30",
        ("frequency", "zone"): "East + South | North",
        ("severity", "plan"): "A | B",
    }
    assert laws(run) == ["poisson", "gamma"]
    assert run.table("factor_choices")["why"].notna().all()
    assert run.warnings == {}
    run.draw()


@pytest.mark.parametrize("law", ["negative_binomial", "zip", "zinb"])
def test_the_true_laws_are_chosen(law):
    random = np.random.default_rng(3)
    mean = 4 * (random.gamma(2, 0.5, 3000) if law != "zip" else np.ones(3000))
    count = random.poisson(
        mean * (random.random(3000) > (0.3 if law != "negative_binomial" else 0))
    )
    amount = count * random.lognormal(5, np.maximum(count, 1) ** -0.5)
    run = glm(
        pd.DataFrame({"exposure": 1.0, "claim_count": count, "claim_amount": amount}), cap=None
    )
    assert laws(run) == [law, "lognormal"]


def test_the_holdout_is_by_person_and_plays_no_part_in_any_choice():
    frame = book().assign(policy_id=np.arange(4000) // 4)
    run = glm(frame, factors=FACTORS)
    held = held_rows(run)
    assert (held.sum(), frame["policy_id"][held].nunique()) == (800, 200)
    upset = frame.copy()
    upset.loc[held & (frame["noise"] == "x"), ["claim_count", "claim_amount"]] = 9, 1e6
    other = glm(upset, factors=FACTORS)
    for name in ("factor_choices", "laws"):
        assert other.table(name).equals(run.table(name))
    assert other.table("models")["cap"].equals(run.table("models")["cap"])

    rows, trial = frame[held], glm(frame[~held], factors=FACTORS, holdout=0)
    errors = rows["claim_amount"] - quoted(trial, rows) * rows["exposure"]
    scores = run.table("holdout").iloc[0]
    assert scores[["rmse", "mae"]].tolist() == pytest.approx(
        [np.sqrt((errors**2).mean()), errors.abs().mean()]
    )
    assert 1 / scores["actual_expected"] == pytest.approx(
        1 - errors.sum() / rows["claim_amount"].sum()
    )


def test_the_weaker_of_two_twin_factors_is_dropped():
    frame = book()
    frame["blurred"] = frame["zone"].where(np.arange(4000) % 8 > 0, "South")
    why = glm(frame, factors=["blurred", "zone"]).table("factor_choices", "model", "factor")["why"]
    assert why["frequency", "blurred"].startswith('Too close to "zone"')


def test_many_levels_are_grouped_by_chaid_or_by_k_means():
    frame = book(6000)
    frame["town"] = frame["zone"] + (np.arange(6000) % 4).astype(str)
    assert "North0 + North1 + North2 + North3" in levels(glm(frame, factors=["town"]))[
        "frequency", "town"
    ].split(" | ")
    outside = pd.DataFrame({"level": frame["town"].unique()})
    outside["doctors"] = outside["level"].str.startswith("East") * 1.0
    files, params = (
        {"experience": frame, "level_variables": outside},
        {"factors": ["town"], "zones": [{"factor": "town"}]},
    )
    run = Run("glm", files, **params)
    zones = run.table("zones").groupby("zone")["level"].agg(lambda names: set(names.str[:-1]))
    assert (sorted(map(tuple, zones)), zones["Zone 3"]) == (
        [("East",), ("North",), ("South",)],
        {"North"},
    )
    assert quoted(run, frame) @ frame["exposure"] == pytest.approx(frame["claim_amount"].sum())
    assert "has no number for" in refusal(
        Run, "glm", files | {"level_variables": outside[1:]}, **params
    )


def test_choices_changed_on_the_page_hold_in_the_next_run():
    run = glm(book(), factors=FACTORS)
    factor, category = {"category": "all", "model": "frequency"}, {"category": "all"}
    changes = [
        Change("factor", factor | {"factor": "noise"}, True),
        Change("factor", factor | {"factor": "zone"}, False),
        Change("severity", category, "lognormal"),
        Change("cap", category, None),
    ]
    again = glm(
        book(),
        **run.analysis.amend(run.params, changes, "Asked by the board").model_dump(mode="json"),
    )
    assert [name for model, name in levels(again) if model == "frequency"] == ["age", "noise"]
    model = again.table("models").iloc[0]
    assert (model["severity_law"], model["capped_claims"]) == ("lognormal", 0)
    assert again.table("decisions", "subject")["why"]["reason"] == "Asked by the board"


def test_bands_by_hand_may_differ_by_model():
    bands = [
        {"factor": "age", "upper_bounds": [30, 50]},
        {"factor": "age", "upper_bounds": [40], "model": "severity"},
    ]
    run = plain(book(), "age", bands=bands)
    assert list(levels(run).values()) == ["≤ 30 | 31–50 | > 50", "≤ 40 | > 40"]
    assert run.table("tariff")["age"].tolist() == ["≤ 30", "31–40", "41–50", "> 50"]


def test_few_numbers_are_levels_without_selection_and_a_stray_word_is_named():
    frame = book().assign(power=np.arange(4000) % 3 + 4)
    assert list(relativities(plain(frame, "power", base_levels={"power": "5"}))) == ["4", "5", "6"]
    frame["score"] = frame["age"].astype("str").mask(frame.index == 7, "n/a")
    assert '"n/a" in row 9' in glm(frame, factors=["score"]).warnings["numbers_as_text"]


def test_bands_written_in_the_file_merge_only_with_their_neighbours():
    frame = book()
    frame["band"] = frame["zone"].map({"East": "0-17", "North": "18-59", "South": "60+"})
    assert levels(glm(frame, factors=["band"]))["frequency", "band"] == "0-17 | 18-59 | 60+"


def test_with_no_factor_the_usual_ones_are_tried():
    frame = book().assign(sex=["F", "M"] * 2000, year=2024, policy_id=range(4000))
    assert "age, zone, plan, noise." in glm(frame).warnings["default_factors"]


def test_a_level_without_claims_is_merged_or_left_uncovered():
    frame = book()
    frame.loc[frame["zone"] == "East", ["claim_count", "claim_amount"]] = 0
    run = plain(frame, "zone")
    assert 'zone "East"' in run.warnings["level_without_claims"]
    assert list(relativities(run)) == ["East + South", "North"]
    run = plain(frame, "zone", fixed=[{"factor": "zone", "level": "East", "relativity": 0}])
    assert (run.warnings, run.table("tariff", "zone")["pure_premium"]["East"]) == ({}, 0)


def test_aliased_factors_are_named():
    frame = book()
    frame["coast"] = np.where(frame["zone"] == "North", "yes", "no")
    run = plain(frame, "zone", "coast")
    assert 'coast "yes" ← zone' in run.warnings["aliased_factors"]
    assert relativities(run) == pytest.approx(relativities(plain(frame, "zone")))


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        ({"exposure": 0, "claim_count": 1, "claim_amount": 50}, "claims_without_exposure"),
        ({"claim_count": 1, "claim_amount": 0}, "count_without_amount"),
        ({"claim_count": 0, "claim_amount": 50}, "amount_without_count"),
        ({"zone": None}, "empty_level"),
    ],
)
def test_odd_rows_are_named(cells, code):
    frame = book(500)
    frame.loc[10, list(cells)] = list(cells.values())
    assert "the first being row 12" in plain(frame, "zone").warnings[code]


def test_an_inflation_that_vanishes_is_a_normal_outcome():
    frame = book()
    frame[["claim_count", "claim_amount"]] = frame[["claim_count", "claim_amount"]].clip(upper=1)
    run = plain(frame, "zone", frequency="zinb")
    assert {"no_inflation", "no_overdispersion"} <= set(run.warnings)
    assert (run.figures["frequency.zero_probability"], run.figures["frequency.alpha"]) == (0, 0)


def test_a_level_without_inflation_takes_its_factor_out_of_it():
    random = np.random.default_rng(1)
    plan = np.array(["A", "B"] * 1000)
    count = np.where(
        plan == "A",
        random.binomial(4, 0.6, 2000),
        random.poisson(3, 2000) * (random.random(2000) > 0.5),
    )
    frame = pd.DataFrame(
        {
            "plan": plan,
            "exposure": 1.0,
            "claim_count": count,
            "claim_amount": count * random.gamma(2, 9, 2000),
        }
    )
    run = plain(frame, "plan", frequency="zip", inflation_factors=["plan"])
    assert 'plan "A"' in run.warnings["inflation_factor_dropped"]
    assert run.table("coefficients")["estimate"].abs().max() < 5


def test_thin_categories_are_priced_at_their_mean(data):
    run = Run("glm", {"experience": (data / "study/health_experience.csv").read_bytes()})
    assert run.figures["pure_premium"] == pytest.approx(1841.127032)
    assert "Accouchement gémellaire" in run.warnings["too_few_claims"]
    assert "no_holdout" in run.warnings
    run.draw()


def test_a_fit_that_does_not_converge_is_no_tariff(monkeypatch):
    monkeypatch.setattr(newton, "MAX_ITERATIONS", 1)
    assert "did not converge (Poisson)" in refusal(plain, book(), "zone")


@pytest.mark.parametrize(
    ("params", "words"),
    [
        ({"base_levels": {"zone": "West"}}, '"zone" has no level "West"'),
        ({"base_levels": {"plan": "A"}}, '"plan" is not among the rating factors'),
        (
            {
                "base_levels": {"zone": "East"},
                "fixed": [{"factor": "zone", "level": "East", "relativity": 2}],
            },
            "Do not fix it",
        ),
        ({"by_category": [{"category": "Dental"}]}, 'no category "Dental"'),
        ({"interactions": [{"first": "zone", "second": "Zone"}]}, "with itself"),
        ({"current_premium": {"column": "plan"}}, "does not hold premiums"),
        ({"cost_trend": 0.1}, 'needs a "year" column'),
        (
            {"payroll": {"mean_wage": 1, "market_factor": "zone", "market_rates": {"East": 0.1}}},
            "North, South",
        ),
    ],
)
def test_refused_parameters(params, words):
    assert words in refusal(plain, book(300), "zone", **params)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"exposure": -1.0}, "negative exposure, the first being row 2"),
        ({"exposure": 0.0}, "No row has any exposure"),
        ({"claim_amount": 0.0}, "nothing to price"),
        ({"claim_amount": -1.0}, "less than zero"),
        ({"claim_count": 0.0}, "has a cost, but"),
    ],
)
def test_refused_files(cells, words):
    assert words in refusal(glm, book(50).assign(**cells))

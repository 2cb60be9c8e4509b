import pandas as pd
import pytest

from actuarial_site.core import registry

STUDY = {
    "health_experience.csv": "experience",
    "invented_exit_rates.csv": "exit_rates",
    "invented_policies.csv": "policies",
    "savings_cohort.csv": "policies",
    "savings_exit_rates.csv": "exit_rates",
    "work_injury_counts.csv": "triangle",
    "work_injury_paid.csv": "triangle",
    "zero_curve_2017.csv": "curve",
}
PUBLIC = {
    "eiopa_eur_2023-08.csv": "curve",
    "genins.csv": "triangle",
    "mw2008.csv": "triangle",
    "raa.csv": "triangle",
    "health_hospital.csv.gz": "experience",
    "motor_australia.csv.gz": "experience",
    "savings_exits.csv.gz": "exits",
    "savings_policies.csv.gz": "policies",
}


def assert_same_values(frame, expected):
    assert set(frame.columns) == set(expected.columns)
    expected = expected[frame.columns].astype(frame.dtypes.to_dict()).set_axis(frame.index)
    pd.testing.assert_frame_equal(frame, expected, check_exact=True)


@pytest.mark.parametrize("kind", registry.kinds().values(), ids=lambda kind: kind.key)
def test_every_template_reads_back(read, xlsx, kind):
    names = [column.name for column in kind.columns]
    template = pd.DataFrame(kind.template, columns=names)
    for content in (
        template.to_csv(index=False),
        template.to_csv(index=False, sep=";", decimal=","),
        xlsx(Data=[names, *kind.template]),
    ):
        assert_same_values(read(content, kind).frame, template)


@pytest.mark.parametrize(("name", "kind"), STUDY.items())
def test_study_files(read, data, name, kind):
    path = data / "study" / name
    assert_same_values(read(path, kind).frame, pd.read_csv(path))


@pytest.mark.parametrize(("name", "kind"), PUBLIC.items())
def test_public_files(read, public_data, name, kind):
    outcome = read(public_data / name, kind)
    assert_same_values(outcome.frame, pd.read_csv(public_data / name))
    assert outcome.warnings == []


@pytest.mark.parametrize("name", ["triangle_excel_fr.csv", "triangle_months.txt"])
def test_messy_grids_hold_the_clean_triangle(read, data, name):
    clean = read(data / "study" / "work_injury_paid.csv", "triangle")
    messy = read(data / "messy" / name, "triangle")
    assert (messy["origin"], messy["value"], messy.warnings) == (
        clean["origin"],
        clean["value"],
        [],
    )


def test_a_sas_extract(read, data):
    outcome = read(data / "messy" / "base_financiere.csv", "policies")
    assert {name: outcome[name][0] for name in outcome.frame} == {
        "policy_id": "010010001896",
        "product": "X",
        "year": 2017,
        "age": 58,
        "effective_date": "2017-01-03",
        "reserve": 1770710351.19,
        "count": 2071.5,
    }


def test_an_error_cell_is_quoted(read, data):
    assert "#REF!" in read(data / "messy" / "triangle_text_cell.csv", "triangle").messages

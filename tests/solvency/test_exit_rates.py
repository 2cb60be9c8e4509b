import numpy as np
import pytest

from actuarial_site.core.errors import InputError
from solvency.kinds import CURVE, EXIT_RATES
from solvency.methods.exit_rates import AMOUNT, SURRENDER, distinct_rates, exit_table


@pytest.fixture
def surrenders(life):
    """Rates of zero, but for surrenders in amount, given as (age, seniority, rate)."""

    def build(*cells):
        own, *others = life.rates()
        rows = [own | dict(zip(("age", "seniority", "rate"), c, strict=True)) for c in cells]
        return life.typed("exit_rates", rows + others)

    return build


def read(frame, *cells):
    ages, seniorities = np.array(cells).T
    return list(exit_table("P", distinct_rates(frame)).at(ages, seniorities)[AMOUNT, SURRENDER])


def notes(frame):
    return [note.code for note in EXIT_RATES.check(frame)]


def test_edges_are_held(surrenders):
    frame = surrenders((40, 1, 0.1), (41, 1, 0.2), (41, 2, 0.3), (42, 2, 0.4))
    assert read(frame, (0, 0), (200, 1), (40, 2), (42, 99)) == [0.1, 0.2, 0.3, 0.4]
    assert notes(frame) == []


def test_a_listed_age_overrides_every_age_for_itself_only(surrenders):
    frame = surrenders((None, 0, 0.1), (60, 0, 0.5))
    assert read(frame, (59, 0), (60, 0), (61, 0), (200, 5)) == [0.1, 0.5, 0.1, 0.1]
    assert notes(frame) == []


def test_a_seniority_without_its_every_age_rate_is_noted(surrenders):
    frame = surrenders((None, 0, 0.1), (60, 1, 0.5))
    assert read(frame, (30, 0), (30, 1)) == [0.1, 0.5]
    assert notes(frame) == ["exit_rates_mix_ages"]


def test_gaps_are_read_as_bands_and_noted(surrenders):
    frame = surrenders((30, 0, 0.1), (40, 0, 0.2), (30, 5, 0.3))
    assert read(frame, (39, 0), (40, 4), (35, 5)) == [0.1, 0.2, 0.3]
    assert notes(frame) == ["exit_rates_skip_seniorities", "exit_rates_skip_ages"]


def test_the_age_column_may_be_absent(surrenders):
    assert read(surrenders((None, 0, 0.1)).drop(columns="age"), (50, 3)) == [0.1]


def test_a_repeated_row_is_read_once(surrenders):
    frame = surrenders((None, 0, 0.1), (None, 0, 0.1))
    assert read(frame, (50, 3)) == [0.1]
    assert notes(frame) == ["repeated_exit_rates"]


@pytest.mark.parametrize("age", [None, 40])
def test_two_rates_for_a_cell_are_refused_at_upload(surrenders, age):
    with pytest.raises(InputError, match=r'Rows 3 and 5 .* product "P"'):
        notes(surrenders((1, 0, 0), (age, 0, 0.1), (2, 0, 0), (age, 0, 0.2)))


def test_an_incomplete_product_is_noted_at_upload(life):
    (note,) = EXIT_RATES.check(life.typed("exit_rates", life.rates() + life.rates("Q")[:-1]))
    assert '"Q" lack these causes and bases: maturity/count.' in str(note)


@pytest.mark.parametrize("kind", [EXIT_RATES, CURVE])
def test_templates_pass_their_own_check(life, kind):
    names = [column.name for column in kind.columns]
    rows = [dict(zip(names, row, strict=True)) for row in kind.template]
    assert kind.check(life.typed(kind.key, rows)) == []

"""What must hold for any triangle."""

from itertools import accumulate

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from actuarial_site.core.errors import InputError
from reserving.analyses.reserves.catalogue import METHOD_LABELS
from reserving.kinds import TRIANGLE

few = settings(max_examples=4)


@st.composite
def triangles(draw, cells, smallest=3):
    origins = draw(st.integers(smallest, 7))
    width = draw(st.integers(smallest, origins))
    return [[draw(cells) for _ in range(min(width, origins - i))] for i in range(origins)]


payments = triangles(st.integers(1, 10_000))


def cumulated(rows):
    return [list(accumulate(row)) for row in rows]


@few
@given(payments, st.sampled_from([0.001, 7, 1e6]))
def test_the_currency_unit_scales_reserve_and_error(run, long, paid, scale):
    frame = long(cumulated(paid))
    base, scaled = run(frame), run(frame.assign(value=frame["value"] * scale))
    assert scaled.reserve == pytest.approx(base.reserve * scale)
    assert scaled.error == pytest.approx(base.error * scale)


@few
@given(payments, st.integers(0, 1000))
def test_shuffled_increments_equal_cumulative_values(run, long, paid, seed):
    shuffled = long(paid).sample(frac=1, random_state=seed)
    assert run(shuffled, cumulative=False).figures == run(long(cumulated(paid))).figures


@few
@given(payments)
def test_the_total_error_lies_between_independence_and_the_sum(run, long, paid):
    done = run(long(cumulated(paid)))
    errors = done.table("reserves", method="mack")["standard_error"]
    assert (errors**2).sum() ** 0.5 - 1e-6 <= done.error <= errors.sum() + 1e-6


@settings(max_examples=10)
@given(
    triangles(st.sampled_from([None, float("nan"), 0, 0, -3, 1, 5, 40, 0.1]), smallest=1),
    st.booleans(),
    st.sampled_from(["mack", "log_linear"]),
)
@pytest.mark.filterwarnings("error")
def test_dirty_triangles_are_refused_or_add_up(run, long, cells, cumulative, last_sigma):
    try:
        done = run(long(cells), cumulative=cumulative, last_sigma=last_sigma)
    except InputError as refusal:
        assert str(refusal)  # noqa: PT017
        return
    assert done.table("future_payments")["payment"].sum() == pytest.approx(done.reserve, abs=1e-6)
    assert (done.error is None) == ("method_left_out" in done.warnings)


labels = st.lists(
    st.sampled_from(
        ["0", "3", "12", "N", "N-1", "2020", "2020Q1", "2020-03", "2021-06-30", "prior"]
    )
    | st.text("0129NTQm+-/. ", max_size=7),
    min_size=2,
    max_size=2,
)


@settings(max_examples=30)
@given(labels, labels)
def test_any_labels_are_refused_or_projected(run, long, origins, developments):
    frame = long([[1, 2], [1]], origins, developments)
    try:
        conflicts = TRIANGLE.check(frame)
    except InputError:
        with pytest.raises(InputError):
            run(frame)
        return
    assert run(frame, cumulative=not conflicts).reserve is not None


EVERYTHING = {"methods": list(METHOD_LABELS), "simulations": 100, "loss_ratio": 0.8}
CURVE = [{"maturity": 1, "rate": 0.03}]


def beside(rows, scale=1):
    premiums = [{"origin": 2001 + i, "premium": 20_000 * scale} for i in range(len(rows))]
    return {"premiums": premiums, "curve": CURVE}


@pytest.mark.parametrize("scale", [1 / 1024, 1e6])
def test_every_method_follows_the_unit_and_not_the_order_of_rows(run, paid, scale):
    frame = paid.assign(origin=(paid["origin"].astype(int) - 4).astype(str))
    other = frame.assign(value=frame["value"] * scale).sample(frac=1, random_state=3)
    base = run(frame, beside(range(10)), tail={}, **EVERYTHING)
    scaled = run(other, beside(range(10), scale), tail={}, **EVERYTHING)
    for key, figure in base.result.figures.items():
        factor = scale if figure.unit == "amount" else 1
        assert scaled.figures[key] == pytest.approx(figure.value * factor, rel=1e-5), key


@settings(max_examples=15)
@given(
    triangles(st.sampled_from([None, 0, 0, -3, 1, 5, 40, 0.1, 1e12]), smallest=1),
    st.booleans(),
    st.sampled_from([{}, {"tail": {}}, {"link_ratios": {"average": "simple", "diagonals": 1}}]),
)
@pytest.mark.filterwarnings("error")
def test_on_dirty_triangles_every_method_answers_or_says_why(run, long, cells, cumulative, more):
    try:
        done = run(long(cells), beside(cells), cumulative=cumulative, **EVERYTHING, **more)
    except InputError as refusal:
        assert str(refusal)  # noqa: PT017
        return
    unanswered = {key for key in METHOD_LABELS if done.figures[f"{key}.reserve"] is None}
    left_out = done.table("left_out")["method"] if "left_out" in done.result.tables else ()
    assert unanswered == set(left_out)
    assert done.table("reserves")["reserve"].notna().all()
    assert done.figures["booked.reserve"] is not None

import numpy as np
import pytest
from statsmodels.tsa.filters.hp_filter import hpfilter

from actuarial_site.maths.smoothing import Penalty, whittaker_henderson, whittaker_henderson_2d


def test_equal_weights_give_the_hodrick_prescott_filter():
    values = np.random.default_rng(0).normal(size=40).cumsum()
    assert whittaker_henderson(values, np.ones(40), 30) == pytest.approx(hpfilter(values, 30)[1])


@pytest.mark.parametrize(
    ("shape", "orders"), [((7, 5), (2, 2)), ((6, 8), (3, 1)), ((2, 9), (2, 3))]
)
def test_a_grid_solves_the_least_squares_problem(shape, orders):
    random = np.random.default_rng(1)
    values, weights = random.normal(size=shape), random.uniform(0, 5, shape)
    weights[1, 2] = 0
    cells = np.eye(values.size).reshape(*shape, -1)
    rough = [
        np.sqrt(strength) * np.diff(cells, orders[axis], axis).reshape(-1, values.size)
        for axis, strength in enumerate((4, 0.5))
    ]
    design = np.vstack([np.diag(np.sqrt(weights.ravel())), *rough])
    target = np.pad((np.sqrt(weights) * values).ravel(), (0, len(design) - values.size))
    smooth = whittaker_henderson_2d(values, weights, (4, 0.5), orders)
    assert smooth.ravel() == pytest.approx(np.linalg.lstsq(design, target)[0])
    assert (weights * smooth).sum() == pytest.approx((weights * values).sum())

    penalty, dense = Penalty.of(shape, (4, 0.5), orders), sum(each.T @ each for each in rough)
    assert penalty.times(values).ravel() == pytest.approx(dense @ values.ravel())
    assert penalty.eigenvalues() == pytest.approx(np.linalg.eigvalsh(dense), abs=1e-9)


def test_gaps_are_filled_and_few_values_lower_the_order():
    gap = np.nan
    assert whittaker_henderson([1, gap, 3, gap], [1, 0, 2, 0], 5) == pytest.approx([1, 2, 3, 4])
    assert whittaker_henderson([gap, 7, gap], [0, 1, 0], 5) == pytest.approx([7, 7, 7])
    assert whittaker_henderson([7], [1], 5) == pytest.approx([7])
    diagonal = whittaker_henderson_2d(np.full((4, 4), 3), np.eye(4), (1, 1))
    assert diagonal == pytest.approx(np.full((4, 4), 3))


@pytest.mark.parametrize(
    ("values", "weights", "smoothing"),
    [([1, 2], [0, 0], 1), ([1, np.nan], [1, 1], 1), ([1, 2], [1, -1], 1), ([1, 2], [1, 0], 0)],
)
def test_what_cannot_be_smoothed_is_refused(values, weights, smoothing):
    with pytest.raises(ValueError, match="Smoothing"):
        whittaker_henderson(values, weights, smoothing)

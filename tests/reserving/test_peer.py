"""chainladder-python's own sample triangles, with it as the peer."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from reserving.analyses.reserves.catalogue import METHOD_LABELS

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::UserWarning")


@pytest.fixture(scope="module")
def peer():
    return pytest.importorskip("chainladder")


def cells_of(long, triangle):
    grid = triangle.to_frame(origin_as_datetime=False)
    rows = [[None if np.isnan(value) else value for value in row] for row in grid.to_numpy(float)]
    return long(rows, [str(each) for each in grid.index], list(grid.columns))


def by_origin(triangle):
    return pytest.approx(np.nan_to_num(triangle.values.ravel()).tolist(), abs=1e-6)


@pytest.mark.parametrize("name", ["raa", "ukmotor", "abc", "m3ir5"])
def test_mack(run, long, peer, name):
    triangle = peer.load_sample(name)
    pattern = peer.Development(sigma_interpolation="mack").fit_transform(triangle)
    model = peer.MackChainladder().fit(pattern)
    done = run(cells_of(long, triangle))
    assert done.table("reserves", method="mack")["reserve"].tolist() == by_origin(model.ibnr_)
    assert done.error == pytest.approx(model.total_mack_std_err_.to_numpy().item())


@pytest.mark.parametrize("column", ["paid", "incurred"])
def test_yearly_origins_developed_by_quarter(run, long, peer, column):
    triangle = peer.load_sample("quarterly")[column]
    done = run(cells_of(long, triangle))
    assert done.table("booked")["reserve"].tolist() == by_origin(
        peer.Chainladder().fit(triangle).ibnr_
    )
    assert "unfinished_origin" in done.warnings


def test_more_origins_than_developments(run, long, peer):
    whole = peer.load_sample("abc")
    triangle = whole[whole.development <= 72]
    ours = run(cells_of(long, triangle)).table("booked")["reserve"].tolist()
    assert ours[:6] == [0] * 6
    assert ours[5:] == by_origin(peer.Chainladder().fit(triangle).ibnr_)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({"link_ratios": {"average": "simple"}}, {"average": "simple"}),
        ({"link_ratios": {"diagonals": 3}}, {"n_periods": 3}),
        ({"exclusions": [{"origin": "1982", "development": "12"}]}, {"drop": ("1982", 12)}),
    ],
)
def test_choices_of_link_ratios(run, long, peer, ours, theirs):
    triangle = peer.load_sample("raa")
    factors = peer.Development(**theirs).fit(triangle).ldf_
    assert run(cells_of(long, triangle), **ours).table("factors")["factor"][
        :-1
    ].tolist() == by_origin(factors)


@pytest.mark.parametrize("curve", ["exponential", "inverse_power"])
def test_fitted_tails(run, long, peer, curve):
    triangle = peer.load_sample("ukmotor")
    tail = peer.TailCurve(curve, extrap_periods=50).fit(triangle).tail_.to_numpy().item()
    done = run(cells_of(long, triangle), tail={"curve": curve, "years": 50})
    assert done.table("factors")["factor"].iloc[-1] == pytest.approx(tail)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_every_method_ends_on_all_775_paid_triangles(run, peer):
    rows = pd.read_csv(Path(peer.__file__).parent / "utils" / "data" / "clrd.csv")
    rows = rows.assign(segment=rows["GRNAME"] + ", " + rows["LOB"])
    keys = {"segment": "segment", "AccidentYear": "origin", "DevelopmentYear": "development"}
    sums = rows.groupby(list(keys), as_index=False)[["CumPaidLoss", "EarnedPremDIR"]].sum()
    cells = sums.rename(columns=keys | {"CumPaidLoss": "value"}).astype(
        {"origin": str, "development": str, "value": float}
    )
    earned = cells.drop_duplicates(["segment", "origin"])
    premiums = earned.assign(premium=earned["EarnedPremDIR"].clip(0))
    params = {"methods": list(METHOD_LABELS), "simulations": 100, "back_test": 0}
    done = run(cells, {"premiums": premiums}, loss_ratio=0.7, **params)

    answered, left_out = done.table("totals"), done.table("left_out")
    assert len(answered) + len(left_out) == 775 * len(METHOD_LABELS)
    assert answered["reserve"].abs().max(skipna=False) < 1e9
    assert not left_out["reason"].str.contains("too large to compute").any()
    reserves = answered.pivot(index="segment", columns="method", values="reserve")
    assert reserves["chain_ladder"].count() == 775
    assert done.table("totals", method="mack")["standard_error"].count() > 680
    both = reserves.dropna(subset="glm_odp")
    assert both["glm_odp"].tolist() == pytest.approx(both["chain_ladder"].tolist(), abs=1e-6)

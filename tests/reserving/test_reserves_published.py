"""Published figures, and chainladder-python as a peer."""

import numpy as np
import pytest


def test_work_injury_study(run, paid):
    done = run(paid)
    assert done.reserve == pytest.approx(858_543.5112)
    assert done.error == pytest.approx(116_245.1363)
    newest = done.table("reserves", method="mack", origin="2014")
    assert newest["standard_error"].tolist() == pytest.approx([97_632.79884])
    assert done.warnings == {}


def test_the_prior_row_stays_out_of_the_late_claims(run, read, data):
    counts = read(data / "study" / "work_injury_counts.csv")
    done = run(counts)
    assert round(done.reserve) == 3364
    assert done.figures == run(counts[counts["origin"] != "prior"]).figures
    assert list(done.warnings) == ["prior_left_out"]


def test_mack_1993_on_taylor_and_ashe(run, read, public_data):
    done = run(read(public_data / "genins.csv"))
    by_origin = done.table("reserves", method="mack")[1:]
    thousands = [95, 470, 710, 985, 1419, 2178, 3920, 4279, 4626]
    assert (by_origin["reserve"] / 1000).round().tolist() == thousands
    percents = (100 * by_origin["standard_error"] / by_origin["reserve"]).round()
    assert percents.tolist() == [80, 26, 19, 27, 29, 26, 22, 23, 29]
    assert done.error == pytest.approx(2_447_094.861)


@pytest.mark.parametrize(
    ("name", "last_sigma", "reserve", "error"),
    [
        ("raa", "mack", 52_135.22826, 26_909.01116),
        ("mw2008", "mack", 2_237_826.107, 108_401.3875),
        ("genins", "log_linear", 18_680_855.61, 2_441_364.128),
    ],
)
def test_textbook_triangles(run, read, public_data, name, last_sigma, reserve, error):
    done = run(read(public_data / f"{name}.csv"), last_sigma=last_sigma)
    assert (done.reserve, done.error) == pytest.approx((reserve, error))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("origins", "developments", "last_sigma"),
    [(9, 9, "log_linear"), (4, 4, "mack")],
)
def test_agrees_with_chainladder_python(run, long, origins, developments, last_sigma):
    peer = pytest.importorskip("chainladder")
    random = np.random.default_rng(origins)
    paid = random.gamma(4, 1000 * 0.7 ** np.arange(developments), (origins, developments))
    frame = long([row[: origins - i] for i, row in enumerate(paid.cumsum(axis=1))])
    valued = frame["origin"].astype(int) + frame["development"].astype(int) - 1
    triangle = peer.Triangle(
        frame.assign(valued=valued.astype(str)), "origin", "valued", "value", cumulative=True
    )
    pattern = peer.Development(sigma_interpolation=last_sigma.replace("_", "-"))
    model = peer.MackChainladder().fit(pattern.fit_transform(triangle))
    expected = model.summary_.to_frame(origin_as_datetime=False).fillna(0)

    done = run(frame, last_sigma=last_sigma)
    ours = done.table("reserves", method="mack")
    assert ours["reserve"].tolist() == pytest.approx(expected["IBNR"].tolist(), abs=1e-6)
    assert ours["standard_error"].tolist() == pytest.approx(
        expected["Mack Std Err"].tolist(), abs=1e-6
    )
    assert done.error == pytest.approx(model.total_mack_std_err_.to_numpy().item())


def test_a_trapezoid_follows_the_formulas_of_mack_1993(run, long):
    """chainladder-python gives no standard error with more origins than developments."""
    paid = np.random.default_rng(1).gamma(4, 100, (8, 4)).cumsum(axis=1)
    seen = [min(4, 8 - i) for i in range(8)]
    done = run(long([row[:count] for row, count in zip(paid, seen, strict=True)]))

    relative = []
    for j in range(3):
        before, after = paid[: 7 - j, j], paid[: 7 - j, j + 1]
        factor = after.sum() / before.sum()
        variance = (before * (after / before - factor) ** 2).sum() / (len(before) - 1)
        paid[7 - j :, j + 1] = paid[7 - j :, j] * factor
        relative.append((variance / factor**2, before.sum()))
    total = 0
    for i, row in enumerate(paid):
        for j in range(seen[i] - 1, 3):
            scale, volume = relative[j]
            total += row[-1] ** 2 * scale * (1 / row[j] + 1 / volume)
            total += 2 * row[-1] * paid[i + 1 :, -1].sum() * scale / volume
    assert done.error**2 == pytest.approx(total)

"""Small triangles, segments, and the shape of the result."""

import pandas as pd
import pytest

from actuarial_site.dashboards.selection import can_draw
from reserving.analyses.reserves import ANALYSIS
from reserving.analyses.reserves.catalogue import METHOD_LABELS


def test_one_cell(run, long):
    done = run(long([[100]]))
    assert (done.reserve, done.figures["latest"]) == (0, 100)
    assert "nothing_to_project" in done.warnings


def test_two_by_two_has_a_reserve_but_no_sigma(run, long):
    done = run(long([[100, 150], [120]]))
    assert done.reserve == pytest.approx(60)
    assert (done.figures["mack.reserve"], done.error) == (None, None)
    assert "Origin 2002 needs the sigma of development 1" in done.warnings["method_left_out"]


@pytest.mark.parametrize("last_sigma", ["mack", "log_linear"])
def test_three_by_three_repeats_its_only_sigma(run, long, last_sigma):
    done = run(long([[100, 140, 154], [100, 160], [100]]), last_sigma=last_sigma)
    assert (done.table("factors")["sigma"][:2] ** 2).tolist() == pytest.approx([2, 2])
    second = done.table("reserves", method="mack", origin="2002")
    assert second["standard_error"].item() ** 2 == pytest.approx(2 * (160 + 160**2 / 140))
    assert "few_sigmas" in done.warnings


@pytest.mark.parametrize("last_sigma", ["mack", "log_linear"])
def test_a_sigma_of_zero_is_legitimate(run, long, last_sigma):
    pattern = [0.1, 0.7, 0.9, 1.0]
    rows = [[size * share for share in pattern[: 4 - i]] for i, size in enumerate([3, 7, 11, 13])]
    done = run(long(rows), last_sigma=last_sigma)
    assert done.reserve == pytest.approx(0.7 + 3.3 + 11.7)
    assert done.error == 0


def test_more_developments_than_origins(run, long, rows):
    done = run(long(rows[:3]))
    assert done.reserve == pytest.approx(235 * 10 / 210 + 220 * (445 / 385 * 220 / 210 - 1))
    assert done.warnings == {}


def test_segments_are_projected_apart_and_added(run, long, rows, paid):
    both = run(pd.concat([long(rows, segment="Motor"), paid.assign(segment="Injury")]))
    motor, injury = run(long(rows)), run(paid)
    assert both.reserve == pytest.approx(motor.reserve + injury.reserve)
    assert both.error**2 == pytest.approx(motor.error**2 + injury.error**2)
    assert both.table("totals", segment="Motor", method="mack").reserve.item() == motor.reserve
    assert set(both.warnings) == {"segments_independent", "segments_valued_apart"}


def test_a_method_left_out_of_a_segment_has_no_overall_figure(run, long, rows, reserve):
    negative = long([*rows[:3], [-130]], segment="Marine")
    done = run(pd.concat([long(rows, segment="Motor"), negative]))
    assert done.reserve == pytest.approx(reserve + run(negative).reserve)
    assert {value for key, value in done.figures.items() if key.startswith("mack.")} == {None}
    assert done.table("totals", method="mack")["segment"].tolist() == ["Motor"]
    warning = done.warnings["method_left_out"]
    assert '"Marine"' in warning
    assert "Origin 2004 is negative at development 1" in warning


def test_a_segment_that_cannot_be_read_does_not_sink_the_others(run, long, rows, reserve):
    empty = long([[float("nan")]], segment="Marine")
    done = run(pd.concat([long(rows, segment="Motor"), empty]))
    assert set(done.figures.values()) == {None}
    assert done.table("booked_totals")["reserve"].tolist() == pytest.approx([reserve])
    assert '"Marine"' in done.warnings["segment_left_out"]
    assert "volumes" not in done.result.tables


def test_an_error_larger_than_the_reserve_is_said_to_mean_nothing(run, long):
    done = run(long([[100, 190, 100, 101], [100, 20, 60], [100, 105], [100]]))
    assert done.error > abs(done.reserve)
    assert "too large to mean anything" in done.warnings["meaningless_error"]


def test_a_warning_shared_by_many_segments_is_folded(run, long, rows):
    done = run(pd.concat([long([*rows[:3], [0]], segment=name) for name in "abcdefgh"]))
    assert sum(warning.code == "zero_latest" for warning in done.result.warnings) == 6
    assert done.warnings["zero_latest"].endswith("3 more segment(s): f, g, h.")


def test_public_names(run, paid):
    done = run(paid, methods=["mack", "chain_ladder", "mack"])
    assert list(done.table("reserves")) == [
        *("segment", "method", "origin", "latest", "ultimate", "reserve", "standard_error")
    ]
    assert list(done.table("totals")) == ["segment", "method", "reserve", "standard_error"]
    assert len(done.table("reserves")) == 20
    assert "chain_ladder.standard_error" not in done.figures


def test_tables_tie_to_the_figures(run, paid):
    done = run(paid)
    assert done.table("completed", projected=True)["increment"].sum() == pytest.approx(done.reserve)
    assert done.table("completed", projected=False)["cumulative"].tolist() == paid["value"].tolist()
    payments = done.table("future_payments")
    assert payments["outstanding"].tolist() == pytest.approx(
        (done.reserve - payments["payment"].cumsum()).tolist(), abs=1e-6
    )
    newest = done.table("reserves", method="mack", origin="2014").iloc[0]
    assert done.table("factors")["developed"].iloc[0] == pytest.approx(
        newest.latest / newest.ultimate
    )
    assert done.table("link_ratios")["link_ratio"].iloc[0] == pytest.approx(41723 / 12199)


@pytest.mark.parametrize("methods", [["chain_ladder"], list(METHOD_LABELS)])
@pytest.mark.parametrize("shape", ["one cell", "two by two", "segments"])
def test_the_page_opens_on_the_answer_whatever_the_run(run, long, rows, methods, shape):
    frame = {
        "one cell": long([[1]]),
        "two by two": long([[1, 2], [1]]),
        "segments": pd.concat([long(rows, segment=name) for name in "ab"]),
    }[shape]
    result = run(frame, methods=methods, simulations=100).result
    page = ANALYSIS.dashboard(result)
    assert 3 <= len(page.headline) <= 5
    assert result.figures[page.headline[0]].value is not None
    assert all(can_draw(block, result) for block in page.tabs[0].blocks[:2])


def test_no_block_names_what_no_run_has(run, long, rows):
    segments = pd.concat([long(rows, segment=name) for name in "ab"])
    premiums = [{"segment": s, "origin": 2001 + i, "premium": 300} for s in "ab" for i in range(4)]
    inputs = {"premiums": premiums, "curve": [{"maturity": 1, "rate": 0.03}]}
    result = run(segments, inputs, methods=list(METHOD_LABELS), margin={"rate": 0.1}).result
    blocks = [block for tab in ANALYSIS.dashboard(result).tabs for block in tab.blocks]
    assert [str(block.title) for block in blocks if not can_draw(block, result)] == []

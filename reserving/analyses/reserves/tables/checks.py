"""Tests of the assumptions, the fit of the GLMs, and the back-test."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from reserving.methods.diagnostics import calendar_test, correlation_test

from ..closing import Closing
from ..projection import Projection
from .stacking import METHOD, ORIGIN, Part, by_segment

TESTS = (
    TableColumn(
        "test",
        _("Assumption"),
        Unit.TEXT,
        levels={
            "calendar": _("No calendar-period effect"),
            "correlation": _("No correlation between consecutive factors"),
        },
    ),
    TableColumn("statistic", _("Statistic"), Unit.FACTOR),
    TableColumn("confidence", _("Level of the range"), Unit.RATE),
    TableColumn("low", _("From"), Unit.FACTOR),
    TableColumn("high", _("To"), Unit.FACTOR),
    TableColumn("p_value", _("p-value"), Unit.RATE),
    TableColumn("rejected", _("In doubt"), Unit.FLAG),
)
FITS = (
    METHOD,
    TableColumn("cells", _("Increments"), Unit.COUNT),
    TableColumn("parameters", _("Parameters"), Unit.COUNT),
    TableColumn("deviance", _("Deviance"), Unit.FACTOR),
    TableColumn("pearson", _("Pearson statistic"), Unit.FACTOR),
    TableColumn("scale", _("Scale"), Unit.FACTOR),
)
MOVEMENTS = (
    TableColumn("actual", _("Actual"), summed=True),
    TableColumn("expected", _("Expected"), summed=True),
    TableColumn("gap", _("Actual − expected"), summed=True),
)
RANKING = (
    TableColumn("rank", _("Rank"), Unit.INDEX),
    METHOD,
    *(TableColumn(each.name, each.label) for each in MOVEMENTS),
    TableColumn("actual_to_expected", _("Actual / expected"), Unit.RATE),
    TableColumn("error", _("Typical gap by origin")),
)


def check_tables(closing: Closing) -> dict[str, Table]:
    table = partial(by_segment, closing)
    return {
        "assumptions": table(_("Mack's tests"), TESTS, _tests),
        "fits": table(_("Fit of the GLMs"), FITS, _fits),
        "back_test": table(_("Back-test"), RANKING, _ranking),
        "back_test_by_origin": table(
            _("Back-test by origin"), (METHOD, ORIGIN, *MOVEMENTS), _movements
        ),
    }


def _tests(projection: Projection) -> Iterator[Part]:
    for name, run in (("calendar", calendar_test), ("correlation", correlation_test)):
        if test := run(projection.pattern.base):
            yield {
                "test": name,
                "statistic": test.statistic,
                "confidence": test.confidence,
                "low": test.expected - test.margin,
                "high": test.expected + test.margin,
                "p_value": test.p_value,
                "rejected": test.rejected,
            }


def _fits(projection: Projection) -> Iterator[Part]:
    for method, estimate in projection.estimates.items():
        if fit := estimate.fit:
            yield {"method": method, "scale": fit.scale, **vars(fit)}


def _ranking(projection: Projection) -> Iterator[Part]:
    if test := projection.back_test:
        for rank, (method, by_origin) in enumerate(test.expected.items(), 1):
            actual, expected = test.actual.sum(), by_origin.sum()
            yield {
                "rank": rank,
                "method": method,
                "actual": actual,
                "expected": expected,
                "gap": actual - expected,
                "actual_to_expected": actual / expected if expected > 0 else np.nan,
                "error": test.error(method),
            }


def _movements(projection: Projection) -> Iterator[Part]:
    if test := projection.back_test:
        for method, expected in test.expected.items():
            yield {
                "method": method,
                "origin": test.origins,
                "actual": test.actual,
                "expected": expected,
                "gap": test.actual - expected,
            }

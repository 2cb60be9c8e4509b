"""The simulated distributions."""

from collections.abc import Iterator, Mapping

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit

from ..closing import Closing
from ..simulated import Simulated
from .stacking import METHOD, Part, by_segment, stacked

QUANTILES = (
    METHOD,
    TableColumn("level", _("Confidence level"), Unit.RATE),
    TableColumn("value_at_risk", _("VaR")),
    TableColumn("tail_value_at_risk", _("TVaR")),
    TableColumn("scaled_value_at_risk", _("VaR, scaled")),
    TableColumn("scaled_tail_value_at_risk", _("TVaR, scaled")),
)
HISTOGRAM = (
    METHOD,
    TableColumn("reserve", _("Reserve")),
    TableColumn("share", _("Share of the simulations"), Unit.RATE),
)


def risk_tables(closing: Closing) -> dict[str, Table]:
    tables = {
        "quantiles": by_segment(
            closing, _("Quantiles"), QUANTILES, lambda each: _quantiles(each.simulated)
        ),
        "distribution": by_segment(
            closing, _("Simulated reserves"), HISTOGRAM, lambda each: _histogram(each.simulated)
        ),
    }
    if len(closing.projections) > 1:
        overall = closing.simulated
        tables["overall_quantiles"] = stacked(
            _("Quantiles of all segments"), QUANTILES, list(_quantiles(overall))
        )
        tables["overall_distribution"] = stacked(
            _("Simulated reserves of all segments"), HISTOGRAM, list(_histogram(overall))
        )
    return tables


def _quantiles(simulated: Mapping[str, Simulated]) -> Iterator[Part]:
    for method, each in simulated.items():
        yield {
            "method": method,
            "level": each.own.levels,
            "value_at_risk": each.own.value_at_risk,
            "tail_value_at_risk": each.own.tail_value_at_risk,
            "scaled_value_at_risk": each.scaled.value_at_risk,
            "scaled_tail_value_at_risk": each.scaled.tail_value_at_risk,
        }


def _histogram(simulated: Mapping[str, Simulated]) -> Iterator[Part]:
    for method, each in simulated.items():
        yield {"method": method, "reserve": each.own.centres, "share": each.own.shares}

"""Regulatory numbers: one named, dated and sourced parameter file for each built-in regime."""

import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from actuarial_site.core.messages import Message, _, phrase

from .rules import Regime

FAMILY = "regime"
TITLES = {
    "sbr_2018": _("SBR, 2018 draft (Morocco)"),
    "solvency_2": _("Solvency II, standard formula"),
}
SHOWN_SOURCES = (
    _("Unofficial, borrowed from Solvency II: Regulation (EU) 2015/35, art. 137-143"),
    _("SBR draft, as applied in a 2018 Moroccan study"),
    _("Moroccan rules before SBR, as given in studies of 2016 and 2018"),
    _("Regulation (EU) 2015/35, art. 137-143"),
    _("Regulation (EU) 2015/35, art. 37 and 39"),
    _("Not part of Solvency II: Moroccan rules before SBR, as given in studies of 2016 and 2018"),
)
"""The sources of the files that a valuation shows, marked for translation."""


@cache
def built_in() -> Mapping[str, Regime]:
    return {key: Regime.model_validate({**_read(key), "title": TITLES[key]}) for key in TITLES}


def _read(key: str) -> dict[str, Any]:
    stored = tomllib.loads(files(__name__).joinpath(f"{key}.toml").read_text(encoding="utf-8"))
    if borrowed := stored.pop("borrowed", None):
        lender = _read(borrowed["from"])
        for block in borrowed["blocks"]:
            stored[block] = lender[block] | {"source": borrowed["note"] + lender[block]["source"]}
    return stored


def title_of(regime: Regime) -> Message:
    """A built-in title is translated. An administrator's is the user's text."""
    if regime.title in TITLES.values():
        return phrase(regime.title)
    return phrase("{text}", text=regime.title)


def draft_warnings(*regimes: Regime) -> Iterator[Message]:
    for regime in regimes:
        if regime.draft:
            yield Message(
                "no_official_calibration",
                _(
                    '"{regime}" is a draft with no official calibration. Its shocks are '
                    "unofficial, so the capital and the risk margin under it are indicative."
                ),
                regime=title_of(regime),
            )

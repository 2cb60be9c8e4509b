"""Dated histories of the legal minimum wage, one file each."""

import tomllib
from datetime import date
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import Annotated

from pydantic import Field, field_validator

from actuarial_site.core.messages import _
from actuarial_site.core.parameter_sets import ParameterSet
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit

FAMILY = "minimum_wages"
TITLES = (_("Morocco, July 2000 to 2014"),)
"""Those of the files, marked for translation."""


class Step(Params):
    start: Annotated[str, Ask(_("In force from"), _("As 2014-07-01."))]
    wage: Annotated[float, Ask(_("Yearly minimum wage"), unit=Unit.AMOUNT), Field(ge=1, le=1e12)]

    @field_validator("start")
    @classmethod
    def _is_a_date(cls, given: str) -> str:
        return date.fromisoformat(given).isoformat()


class MinimumWages(ParameterSet):
    """They are taken as known up to the end of the year of `dated`."""

    steps: Annotated[tuple[Step, ...], Ask(_("Rises")), Field(min_length=1, max_length=200)]

    @field_validator("steps")
    @classmethod
    def _in_order(cls, steps: tuple[Step, ...]) -> tuple[Step, ...]:
        if any(first.start >= second.start for first, second in pairwise(steps)):
            raise ValueError(_("the dates must increase"))
        return steps


@cache
def built_in() -> dict[str, MinimumWages]:
    return {
        file.name.removesuffix(".toml"): MinimumWages(**tomllib.loads(file.read_text("utf-8")))
        for file in files(__name__).iterdir()
        if file.name.endswith(".toml")
    }

"""Dated sets of regulatory values, such as a solvency regime or a law."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Annotated

from pydantic import Field, field_validator

from .errors import InputError
from .messages import _
from .params import Ask, Params


class ParameterSet(Params):
    title: Annotated[str, Field(min_length=1, max_length=200), Ask(_("Title"))]
    dated: Annotated[str, Ask(_("Date of the text"), _("As 2018-12-31."))]

    @field_validator("dated")
    @classmethod
    def _is_a_date(cls, given: str) -> str:
        try:
            return date.fromisoformat(given).isoformat()
        except ValueError:
            template = _('"{given}" is not a date. Write it as 2018-12-31.')
            raise InputError("not_a_date", template, given=given[:60]).at("params.dated") from None


@dataclass(frozen=True)
class SetFamily:
    """A field lists its families in `SET_FAMILIES`, in its module `parameter_sets`."""

    key: str
    label: str
    model: type[ParameterSet]
    built_in: Callable[[], Mapping[str, ParameterSet]]
    """By key. Nobody edits these; an administrator copies one and edits the copy."""

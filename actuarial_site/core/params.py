"""Declare an analysis's parameters once, for the form, the API and the command line."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from pydantic import BaseModel, ConfigDict, GetJsonSchemaHandler
from pydantic.fields import FieldInfo
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema

from .results import Unit

Slots: TypeAlias = str | tuple[str, ...]
"""An input slot, or several of which the first that is filled counts."""


class Params(BaseModel):
    """Base of every parameter set, and of the groups and rows nested in one."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


@dataclass(frozen=True)
class Ask:
    """How the launch form asks for a parameter: `tax: Annotated[float, Ask(_("Tax"))] = 0`.

    The type picks the control: `bool`, `int`, `float`, `str`, a `Literal`, any of them
    `| None`, a tuple of a `Literal` or of `str` (check boxes), a tuple of numbers, a nested
    `Params` (a group, which `| None` lets the user switch off), a tuple or `dict[str, ...]` of
    `Params` (editable rows), `dict[str, str]` or `dict[str, float]` (pairs), `float | dict[str,
    float]` (one for all, or pairs), and `Correlations`.
    """

    label: str
    help: str = ""
    unit: Unit = Unit.NUMBER
    """A `RATE` is a decimal everywhere, except on pages where it is a percentage."""
    advanced: bool = False
    """Folded away. In editable rows, it goes under the row's "More"."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """The label of each value of a `Literal`."""
    columns_of: Slots = ""
    """The value, or the keys of a dict, name factors of the dataset in this slot."""
    levels_of: tuple[Slots, str] | None = None
    """A slot and a column: the value, or the keys of a dict, are levels of that column.
    A dict of `Params` then starts with one row for each level."""
    suggests: tuple[Slots, str] | None = None
    """For free text: a slot, and either a column or a sibling parameter that names one.
    The column's levels are suggested. The values of pairs get those of the column in their key."""
    set_of: str = ""
    """A family of parameter sets: the value is the key of one of them."""
    values_of: str = ""
    """A sibling with `set_of`. Never asked: before `compute`, it gets the values of that set."""

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        described = {**handler(schema), "title": self.label}
        if self.help:
            described["description"] = self.help
        if self.unit is not Unit.NUMBER:
            described["x-unit"] = self.unit.value
        return described


def ask_of(info: FieldInfo) -> Ask:
    return next(item for item in info.metadata if isinstance(item, Ask))

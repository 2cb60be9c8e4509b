"""Declare an analysis's parameters once, for the form, the API and the command line."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pydantic import BaseModel, ConfigDict, GetJsonSchemaHandler
from pydantic.fields import FieldInfo
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema

from .results import Unit


class Params(BaseModel):
    """Base of every parameter set, and of the groups and rows nested in one."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


@dataclass(frozen=True)
class Ask:
    """How the launch form asks for a parameter: `tax: Annotated[float, Ask(_("Tax"))] = 0`.

    The type picks the control: `bool`, `int`, `float`, `str`, a `Literal`, any of them
    `| None`, a tuple of a `Literal` or of `str` (check boxes), a tuple of numbers, a nested
    `Params` (a group), and a tuple or `dict[str, ...]` of `Params` (editable rows).
    """

    label: str
    help: str = ""
    unit: Unit = Unit.NUMBER
    """A `RATE` is a decimal everywhere, except on pages where it is a percentage."""
    advanced: bool = False
    """Folded away. In editable rows, it goes under the row's "More"."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """The label of each value of a `Literal`."""
    columns_of: str = ""
    """An input slot: the value names columns of its dataset that can serve as factors."""
    levels_of: tuple[str, str] | None = None
    """An input slot and a column: the value, or the keys of a dict, are levels of that column."""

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

"""Which control each parameter gets, from its type."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import create_model
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from actuarial_site.core.correlations import Correlations
from actuarial_site.core.params import Ask, Params, ask_of


class Control(StrEnum):
    SWITCH = "switch"
    NUMBER = "number"
    TEXT = "text"
    SELECT = "select"
    CHECKS = "checks"
    NUMBERS = "numbers"
    GROUP = "group"
    ROWS = "rows"
    KEYED_ROWS = "keyed_rows"
    CORRELATIONS = "correlations"


@dataclass(frozen=True)
class Shape:
    name: str
    control: Control
    ask: Ask
    info: FieldInfo
    nullable: bool
    item: Any
    """The type of the value, or of each of its items."""
    pairs: bool = False
    """A dict of plain values. The form holds each as the `value` of a keyed row."""
    for_all: bool = False
    """One plain value may stand for the pairs. The form holds it as a row with no key."""

    @property
    def literals(self) -> tuple[Any, ...]:
        return get_args(self.item) if get_origin(self.item) is Literal else ()

    @property
    def default(self) -> Any:
        if self.info.is_required():
            return None
        return to_jsonable_python(self.info.get_default(call_default_factory=True))


@cache
def shapes_of(model: type[Params]) -> list[Shape]:
    return [_shape(name, info) for name, info in model.model_fields.items()]


def asked_shapes(model: type[Params]) -> list[Shape]:
    """Without the values of parameter sets, which are filled in at the launch."""
    return [shape for shape in shapes_of(model) if not shape.ask.values_of]


def _alternatives(annotation: Any) -> list[Any]:
    """The types that it allows, without their metadata."""
    if get_origin(annotation) is Annotated:
        return _alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [each for member in get_args(annotation) for each in _alternatives(member)]
    return [annotation]


def _is_model(item: Any) -> bool:
    return isinstance(item, type) and issubclass(item, Params)


def _shape(name: str, info: FieldInfo) -> Shape:
    ask = ask_of(info)
    allowed = _alternatives(info.annotation)
    nullable, types = NoneType in allowed, [each for each in allowed if each is not NoneType]
    item = next((each for each in types if get_origin(each) is dict), types[0])
    if get_origin(item) is dict:
        item, control = _alternatives(get_args(item)[1])[0], Control.KEYED_ROWS
        if not _is_model(item):
            asked = Ask(ask.label, unit=ask.unit, choices=ask.choices)
            row = create_model("Pair", __base__=Params, value=Annotated[item, asked])  # type: ignore[call-overload]
            return Shape(name, control, ask, info, nullable, row, True, len(types) > 1)
    elif item is Correlations:
        control = Control.CORRELATIONS
    elif get_origin(item) is tuple:
        item = _alternatives(get_args(item)[0])[0]
        if _is_model(item):
            control = Control.ROWS
        else:
            control = Control.NUMBERS if item in (int, float) else Control.CHECKS
    elif _is_model(item):
        control = Control.GROUP
    elif get_origin(item) is Literal or ask.columns_of or ask.levels_of or ask.set_of:
        control = Control.SELECT
    else:
        simple = {
            bool: Control.SWITCH,
            int: Control.NUMBER,
            float: Control.NUMBER,
            str: Control.TEXT,
        }
        control = simple[item]
    return Shape(name, control, ask, info, nullable, item)

"""Which control each parameter gets, from its type."""

from dataclasses import dataclass
from enum import StrEnum
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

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


@dataclass(frozen=True)
class Shape:
    name: str
    control: Control
    ask: Ask
    info: FieldInfo
    nullable: bool
    item: Any
    """The type of the value, or of each of its items."""

    @property
    def literals(self) -> tuple[Any, ...]:
        return get_args(self.item) if get_origin(self.item) is Literal else ()

    @property
    def default(self) -> Any:
        if self.info.is_required():
            return None
        return to_jsonable_python(self.info.get_default(call_default_factory=True))


def shapes_of(model: type[Params]) -> list[Shape]:
    return [_shape(name, info) for name, info in model.model_fields.items()]


def _bare(annotation: Any) -> tuple[Any, bool]:
    """The type without its metadata and its `| None`, and whether it had that."""
    if get_origin(annotation) is Annotated:
        return _bare(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        (other,) = (each for each in get_args(annotation) if each is not NoneType)
        return _bare(other)[0], True
    return annotation, False


def _is_model(item: Any) -> bool:
    return isinstance(item, type) and issubclass(item, Params)


def _shape(name: str, info: FieldInfo) -> Shape:
    ask = ask_of(info)
    item, nullable = _bare(info.annotation)
    if get_origin(item) is dict:
        item, control = _bare(get_args(item)[1])[0], Control.KEYED_ROWS
    elif get_origin(item) is tuple:
        item = _bare(get_args(item)[0])[0]
        if _is_model(item):
            control = Control.ROWS
        else:
            control = Control.NUMBERS if item in (int, float) else Control.CHECKS
    elif _is_model(item):
        control = Control.GROUP
    elif get_origin(item) is Literal or ask.columns_of or ask.levels_of:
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

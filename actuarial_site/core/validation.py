"""Check parameters and inputs, and turn each fault into a message that names it."""

import json
from collections import Counter
from collections.abc import Collection
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from .analysis import Analysis
from .errors import InputError, Problem
from .messages import Message, _

M = TypeVar("M", bound=BaseModel)

MAX_QUOTED = 60
NOT_A_NUMBER = _('"{name}" must be a number, not {given}.')
NOT_A_LIST = _('"{name}" must be a list, not {given}.')
NOT_AN_OBJECT = _('"{name}" must be an object with named values, not {given}.')
TEMPLATES = {
    "missing": _('"{name}" is required.'),
    "extra_forbidden": _('"{name}" is not a known parameter. Check its spelling.'),
    "greater_than": _('"{name}" must be above {limit}, not {given}.'),
    "greater_than_equal": _('"{name}" must be at least {limit}, not {given}.'),
    "less_than": _('"{name}" must be below {limit}, not {given}.'),
    "less_than_equal": _('"{name}" must be at most {limit}, not {given}.'),
    "too_short": _('"{name}" needs at least {limit} value(s).'),
    "too_long": _('"{name}" takes at most {limit} values.'),
    "literal_error": _('"{name}" must be one of {limit}, not {given}.'),
    "string_too_short": _('"{name}" needs at least {limit} character(s).'),
    "string_too_long": _('"{name}" takes at most {limit} characters.'),
    "int_type": _('"{name}" must be a whole number, not {given}.'),
    "bool_type": _('"{name}" must be true or false, not {given}.'),
    "string_type": _('"{name}" must be text, not {given}.'),
    "float_type": NOT_A_NUMBER,
    "finite_number": NOT_A_NUMBER,
    "tuple_type": NOT_A_LIST,
    "list_type": NOT_A_LIST,
    "dict_type": NOT_AN_OBJECT,
    "model_type": NOT_AN_OBJECT,
}
LIMITS = ("gt", "ge", "lt", "le", "expected", "min_length", "max_length")


def parse_json(text: str, where: str) -> Any:
    try:
        parsed = json.loads(text, object_pairs_hook=_without_repeats)
        json.dumps(
            parsed, ensure_ascii=False
        ).encode()  # Half of a surrogate pair cannot be stored.
        return parsed
    except (ValueError, RecursionError) as error:
        raise InputError(
            "invalid_json", _('"{name}" is not valid JSON: {cause}.'), name=where, cause=str(error)
        ).at(where) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON's readers keep the last of two values in silence."""
    for name, count in Counter(name for name, _value in pairs).items():
        if count > 1:
            raise InputError("repeated_name", _('"{name}" is given twice.'), name=ascii(name)[1:-1])
    return dict(pairs)


def validate(model: type[M], given: Any, where: str = "params") -> M:
    """Strict, so that `true` or `"10%"` never passes for a number."""
    # 14.0 is a fair way to write a whole number, which strict validation would refuse.
    text = json.dumps(json.loads(json.dumps(given), parse_float=_whole_if_exact))
    if "\\u0000" in text:
        raise InputError("nul_character", _('"{name}" holds a NUL character.'), name=where).at(
            where
        )
    try:
        return model.model_validate_json(text, strict=True)
    except ValidationError as error:
        raise refusal_of(error, where) from None


def refusal_of(error: ValidationError, where: str) -> InputError:
    details = error.errors()
    # A list whose only item is refused is also reported as too short, which is noise.
    causes = [each for each in details if each["type"] != "too_short" or not each["input"]]
    return InputError.of(_problem(each, where) for each in causes or details)


def _whole_if_exact(text: str) -> float:
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _problem(error: ErrorDetails, where: str) -> Problem:
    path = ".".join(str(part) for part in error["loc"])
    context = error.get("ctx", {})
    limit = next((context[key] for key in LIMITS if key in context), None)
    if isinstance(limit, str):
        limit = limit.replace("' or '", "', '")
    given = json.dumps(error["input"], ensure_ascii=False, default=str)
    message = Message(
        error["type"],
        TEMPLATES.get(error["type"], _('"{name}" is not valid: {cause}.')),
        name=path or where,
        limit=f"{limit:.15g}" if isinstance(limit, float) else limit,
        given=given if len(given) <= MAX_QUOTED else f"{given[:MAX_QUOTED]}…",
        cause=error["msg"],
    )
    return Problem(message, f"{where}.{path}" if path else where)


def check_slots(analysis: Analysis[Any], filled: Collection[str]) -> None:
    names = [slot.name for slot in analysis.slots]
    unknown = _('There is no input "{name}". This analysis takes: {known}.')
    missing = _('The input "{name}" is required: give a dataset of the kind "{kind}".')
    problems = [
        Problem(Message("unknown_input", unknown, name=name, known=", ".join(names)), "inputs")
        for name in filled
        if name not in names
    ] + [
        Problem(
            Message("missing_input", missing, name=slot.name, kind=slot.kind), f"inputs.{slot.name}"
        )
        for slot in analysis.slots
        if slot.required and slot.name not in filled
    ]
    if analysis.either and not any(set(group) <= set(filled) for group in analysis.either):
        groups = " / ".join(" + ".join(group) for group in analysis.either)
        template = _("Give one of these sets of inputs: {groups}.")
        problems.append(Problem(Message("missing_input", template, groups=groups), "inputs"))
    if problems:
        raise InputError.of(problems)

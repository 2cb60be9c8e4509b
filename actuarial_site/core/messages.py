"""Text that is stored in English and translated when it is shown."""

from collections.abc import Callable
from string import Formatter
from typing import Any, TypeAlias

Translate: TypeAlias = Callable[[str], str]
Argument: TypeAlias = "str | int | float | Message | None"
Text: TypeAlias = "str | Message"


def _(text: str) -> str:
    """Mark a string for the translation catalogue. The page that shows it translates it."""
    return text


# Translators: how numbers are written. Keep the digits, and change the marks between them.
NUMBER_SAMPLE = _("1,234.5%")


def number_marks(translate: Translate) -> dict[int, str]:
    """For `str.translate`: from Python's way of writing a number to the reader's."""
    sample = translate(NUMBER_SAMPLE)
    return str.maketrans({",": sample[1], ".": sample[5], "%": sample[7:]})


class _Numbers(Formatter):
    def __init__(self, translate: Translate) -> None:
        self.marks = number_marks(translate)

    def format_field(self, value: Any, format_spec: str) -> str:
        text = format(value, format_spec)
        return text.translate(self.marks) if isinstance(value, int | float) else text


class Message:
    """A code, an English `str.format` template, and the template's arguments.

    Arguments are never translated nor read as templates, so users' text is safe in them.
    To have an argument translated, pass it as a `Message`.
    """

    def __init__(self, code: str, template: str, /, **arguments: Argument) -> None:
        self.code = code
        self.template = template
        # numpy scalars become plain numbers, so that every message can be stored as JSON.
        self.arguments: dict[str, Argument] = {
            name: getattr(value, "item", lambda value=value: value)()
            for name, value in arguments.items()
        }

    def render(self, translate: Translate = _) -> str:
        arguments = {
            name: value.render(translate) if isinstance(value, Message) else value
            for name, value in self.arguments.items()
        }
        return _Numbers(translate).vformat(translate(self.template), (), arguments)

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"Message({self.code!r}, {self.render()!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and dump_text(self) == dump_text(other)

    def __hash__(self) -> int:
        return hash((self.code, self.template))


def phrase(template: str, /, **arguments: Argument) -> Message:
    """A label or title with arguments, which needs no code."""
    return Message("", template, **arguments)


def verbatim(text: str) -> Message:
    """A label that comes from the user's data and must not be translated."""
    return phrase("{text}", text=text)


def render_text(text: Text, translate: Translate = _) -> str:
    if isinstance(text, Message):
        return text.render(translate)
    return translate(text) if text else ""


def dump_text(text: Any) -> Any:
    """The JSON form of a `Text` or of one of its arguments."""
    if not isinstance(text, Message):
        return text
    arguments = {name: dump_text(value) for name, value in text.arguments.items()}
    return {"code": text.code, "template": text.template, "arguments": arguments}


def load_text(stored: Any) -> Any:
    """The inverse of `dump_text`."""
    if not isinstance(stored, dict):
        return stored
    arguments = {name: load_text(value) for name, value in stored["arguments"].items()}
    return Message(stored["code"], stored["template"], **arguments)

"""Stopping to ask the user, and quoting their text in a message."""

from collections.abc import Iterable

from actuarial_site.core.messages import Argument, Message

from .cells import shown
from .outcome import Question


class UnsettledError(Exception):
    """Reading cannot go on until a setting is changed."""

    def __init__(self, *questions: Question) -> None:
        super().__init__(*questions)
        self.questions = list(questions)


def ask(setting: str, code: str, template: str, /, **arguments: Argument) -> Question:
    return Question(message=Message(code, template, **arguments), setting=setting)


def excerpt(text: str, length: int = 60) -> str:
    """The user's text on one line, cut short, and without characters that drive a terminal."""
    text = " ".join(shown(text[: 4 * length]).split())
    if not text.isprintable():
        text = "".join(character if character.isprintable() else "\ufffd" for character in text)
    return text if len(text) <= length else text[: length - 1] + "…"


def listing(texts: Iterable[str], most: int = 30) -> str:
    texts = list(texts)
    quoted = ", ".join(f'"{excerpt(text)}"' for text in texts[:most])
    return quoted + (", …" if len(texts) > most else "")

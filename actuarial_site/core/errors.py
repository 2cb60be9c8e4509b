"""The one error that blames the input rather than the product."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

from .messages import Argument, Message, dump_text, load_text


@dataclass(frozen=True)
class Problem:
    """One thing to mend. `where` is a dotted path such as `params.tax_rate`, or empty."""

    message: Message
    where: str = ""

    def dump(self) -> dict[str, Any]:
        return {"message": dump_text(self.message), "where": self.where}

    @classmethod
    def load(cls, stored: dict[str, Any]) -> Self:
        return cls(load_text(stored["message"]), stored["where"])


class InputError(Exception):
    """A file or a parameter cannot be used. The message says what, where and how to mend it."""

    def __init__(self, code: str, template: str, /, **arguments: Argument) -> None:
        super().__init__(code)
        self.problems = [Problem(Message(code, template, **arguments))]

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> Self:
        error = cls("", "")
        error.problems = list(problems)
        return error

    def at(self, where: str) -> Self:
        """Point the error at the parameter or input that caused it."""
        self.problems = [Problem(problem.message, where) for problem in self.problems]
        return self

    def __str__(self) -> str:
        return "\n".join(str(problem.message) for problem in self.problems)

from collections.abc import Iterator
from typing import Any

from django.core.management.base import BaseCommand

from actuarial_site.core import registry
from actuarial_site.core.kinds import Column, Kind

INTRODUCTION = """\
# Dataset kinds

Generated from the code: `mizan describe_kinds > docs/kinds.md`.

A header matches a column by its name or by one of its other headers, whatever the case, accents
and spaces. [Files](files.md) says how values are read."""


class Command(BaseCommand):
    help = "Print the columns of each dataset kind, as Markdown."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        sections = ["\n".join(_describe(kind)) for kind in registry.kinds().values()]
        self.stdout.write("\n\n".join([INTRODUCTION, *sections]))


def _describe(kind: Kind) -> Iterator[str]:
    rules = [kind.description]
    rules += [f"Each row needs {' or '.join(f'`{n}`' for n in group)}." for group in kind.one_of]
    if kind.empty_together:
        names = " and ".join(f"`{name}`" for name in kind.empty_together)
        rules.append(f"Where {names} are each empty or 0, they are read as 0.")
    if kind.max_rows:
        rules.append(f"At most {kind.max_rows:,} rows.")
    yield from (f"## `{kind.key}`: {kind.label}", "", " ".join(rules), "")
    yield "| Column | Type | Required | Holds | Other headers |"
    yield "|---|---|---|---|---|"
    for column in kind.columns:
        required = "yes" if column.required else "no"
        cells = (
            f"`{column.name}`",
            column.type,
            required,
            _holds(column),
            ", ".join(column.aliases),
        )
        yield f"| {' | '.join(cells)} |"


def _holds(column: Column) -> str:
    parts = [f"{column.label}.", column.help]
    if column.minimum is not None:
        parts.append(f"At least {column.minimum:g}.")
    if column.maximum is not None:
        parts.append(f"At most {column.maximum:g}.")
    if column.allow_empty:
        parts.append("May be empty.")
    parts += [f"`{code}`: {', '.join(spellings)}." for code, spellings in column.codes.items()]
    return " ".join(filter(None, parts))

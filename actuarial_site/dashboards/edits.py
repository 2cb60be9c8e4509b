"""Judgement on the page: the controls in a block's cells, and the changes made with them."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.http import QueryDict
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext

from actuarial_site.core import dashboard as spec
from actuarial_site.core.analysis import Change
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _, verbatim
from actuarial_site.core.results import Result, Table, Unit

from .formats import say
from .selection import can_draw, edits_of
from .typed_numbers import read_number, write_number

FORM = "judgement"
NAME = re.compile(r"b(\d{1,3})_edit(\d{1,2})_(\d{1,9})", re.ASCII)


@dataclass(frozen=True)
class Controls:
    table: Table
    edits: Sequence[spec.Edit]
    prefix: str

    @property
    def columns(self) -> list[str]:
        return [edit.column for edit in self.edits]

    def draw(self, name: str, line: Hashable, row: Mapping[Any, Any], text: str = "") -> str:
        """With `text`, a flag is drawn as that text, struck out while it is set."""
        position, column, value = self.columns.index(name), self.table.column(name), row[name]
        field = f"{self.prefix}edit{position}_{line}"
        label = _label(self.table, self.edits[position], row)
        shared = format_html('form="{}" name="{}" aria-label="{}"', FORM, field, label)
        if column.unit is Unit.FLAG:
            if value is None:
                return text
            # A box that is cleared is not posted, so one that starts ticked has a hidden twin.
            twin = '<input type="hidden" form="{form}" name="{field}">' if value else ""
            box = f'<input type="checkbox" {{shared}}{" checked" if value else ""}>'
            markup = f'<label class="strike">{twin}{box}<span>{{text}}</span></label>'
            return format_html(
                markup if text else twin + box, form=FORM, field=field, shared=shared, text=text
            )
        if column.unit is Unit.TEXT:
            options = format_html_join(
                "",
                '<option value="{}"{}>{}</option>',
                (
                    (level, " selected" if level == value else "", say(each))
                    for level, each in {"": "—", **column.levels}.items()
                ),
            )
            return format_html("<select {}>{}</select>", shared, options)
        return format_html(
            '<input {} value="{}" inputmode="decimal" autocomplete="off">{}',
            shared,
            write_number(_known(value), column.unit),
            " %" if column.unit is Unit.RATE else "",
        )


def _known(value: Any) -> Any:
    return value if value == value else None


def _label(table: Table, edit: spec.Edit, row: Mapping[Any, Any]) -> str:
    place = ", ".join(str(row[key]) for key in edit.keys if _known(row[key]) not in (None, ""))
    return gettext("%(what)s: %(where)s") % {
        "what": say(table.column(edit.column).label),
        "where": place,
    }


def changes_of(tab: spec.Tab, result: Result, posted: QueryDict) -> Iterator[Change]:
    """What differs from the stored result. Controls that were not on the page are not posted."""
    for name in posted:
        if not (found := NAME.fullmatch(name)):
            continue
        position, rank, line = map(int, found.groups())
        block = tab.blocks[position] if position < len(tab.blocks) else None
        if not (
            isinstance(block, spec.TableBlock)
            and can_draw(block, result)
            and rank < len(edits_of(block))
            and line < len(result.tables[block.table].frame)
        ):
            raise InputError("stale_page", _("This page is out of date. Reload it."))
        table, edit = result.tables[block.table], edits_of(block)[rank]
        row = table.frame.iloc[[line]].to_dict("index")[line]
        value = _read(table, edit, row, str(posted[name]))
        if value != (_known(row[edit.column]) if row[edit.column] != "" else None):
            yield Change(edit.name, {key: _known(row[key]) for key in edit.keys}, value)


def _read(table: Table, edit: spec.Edit, row: Mapping[Any, Any], typed: str) -> Any:
    column = table.column(edit.column)
    if column.unit is Unit.FLAG:
        return None if row[edit.column] is None else bool(typed)
    if not typed.strip():
        return None
    if column.unit is not Unit.TEXT:
        return read_number(typed, column.unit, verbatim(_label(table, edit, row)))
    if typed not in column.levels:
        raise InputError("stale_page", _("This page is out of date. Reload it."))
    return typed

"""The mapping page's form. A box left on "Automatic" is left to detection, on the whole file."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.http import QueryDict
from django.utils.translation import gettext as _

from actuarial_site import intake
from actuarial_site.core.kinds import Column, ColumnType, Kind, code_label
from actuarial_site.dashboards.formats import say

Options = list[tuple[str, str]]

NONE = "none"
HEADER = "="
"""Starts the value of an option that names a header, which may itself be called "none"."""
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " "}
FILE_SETTINGS = ("sheet", "encoding", "layout", "decimal", "date_order")
NUMBERS = (ColumnType.NUMBER, ColumnType.AMOUNT, ColumnType.RATE, ColumnType.INTEGER)


def mapping_from(data: QueryDict) -> dict[str, Any]:
    """To be validated by `clean_mapping`, which names whatever is wrong."""
    posted = {name: value for name in data if (value := data.get(name))}
    mapping: dict[str, Any] = {name: posted[name] for name in FILE_SETTINGS if name in posted}
    if "separator" in posted:
        mapping["separator"] = SEPARATORS.get(posted["separator"], posted["separator"])
    if row := posted.get("header_row", "").strip():
        mapping["header_row"] = int(row) if row.isdecimal() and len(row) < 10 else row
    for name, value in posted.items():
        group, _dot, rest = name.partition(".")
        if group == "columns":
            mapping.setdefault(group, {})[rest] = (
                None if value == NONE else value.removeprefix(HEADER)
            )
        elif group == "formats":
            column, _dot, setting = rest.rpartition(".")
            answer = value == "True" if setting == "percent" else value
            mapping.setdefault(group, {}).setdefault(column, {})[setting] = answer
        elif group == "codes":
            column, _dot, spelling = rest.partition(".")
            mapping.setdefault(group, {}).setdefault(column, {})[spelling] = value
    return mapping


@dataclass
class Setting:
    name: str
    label: str
    options: Options
    value: str
    asked: bool = False


@dataclass
class ColumnSettings:
    label: str
    optional: bool
    source: Setting | None
    origin: str
    """Where its values come from, when there is no header to choose."""
    details: list[Setting] = field(default_factory=list)

    @property
    def unfolded(self) -> bool:
        return any(each.asked or each.value for each in self.details)


def _options() -> dict[str, Options]:
    return {
        "encoding": [
            ("utf-8", "UTF-8"),
            ("utf-16", "UTF-16"),
            ("cp1252", _("Western (1252)")),
            ("cp1256", _("Arabic (1256)")),
            ("cp850", _("MS-DOS (850)")),
            ("mac_roman", _("Macintosh")),
        ],
        "separator": [
            ("semicolon", _("Semicolon")),
            ("comma", _("Comma")),
            ("tab", _("Tab")),
            ("bar", _("Vertical bar")),
            ("space", _("Spaces")),
        ],
        "layout": [("long", _("One cell to a row")), ("wide", _("A grid"))],
        "decimal": [(",", _("Comma: 1 234,5")), (".", _("Point: 1,234.5"))],
        "date_order": [
            ("day_first", _("Day first: 31/01")),
            ("month_first", _("Month first: 01/31")),
        ],
        "percent": [("False", _("Decimals: 0.025")), ("True", _("Percentages: 2.5"))],
    }


class MappingForm:
    def __init__(
        self, kind: Kind, chosen: intake.Mapping, survey: intake.Survey, asked: Iterable[str]
    ) -> None:
        self.kind, self.chosen, self.survey, self.found = kind, chosen, survey, survey.mapping
        self.asked = set(asked)
        self.options = _options()
        self.labels = {
            "sheet": _("Sheet or file"),
            "encoding": _("Encoding"),
            "separator": _("Separator"),
            "layout": _("Layout"),
            "decimal": _("Decimal mark"),
            "date_order": _("Dates"),
            "percent": _("Rates"),
        }

    def _setting(self, name: str, label: str, options: Options, chosen: Any, found: Any) -> Setting:
        value = "" if chosen is None else str(chosen)
        detected = None if value else dict(options).get(str(found))
        automatic = _("%s (detected)") % detected if detected else _("Automatic")
        asked = name in self.asked
        if asked and not value:
            automatic = _("Choose…")
        if value and value not in dict(options):
            options = [*options, (value, value.removeprefix(HEADER))]
        return Setting(name, label, [("", automatic), *options], value, asked)

    @property
    def has_header_row(self) -> bool:
        return self.survey.format not in ("parquet", "sas7bdat")

    def file_settings(self) -> list[Setting]:
        is_text = self.survey.format in ("text", "")
        names = {
            "sheet": bool(self.survey.sheets),
            "encoding": is_text or "encoding" in self.asked or bool(self.found.encoding),
            "separator": is_text,
            "layout": self.kind.wide is not None,
            "decimal": True,
            "date_order": True,
        }
        options = self.options | {"sheet": [(name, name) for name in self.survey.sheets]}
        words = {mark: word for word, mark in SEPARATORS.items()}
        settings = []
        for name in (name for name, shown in names.items() if shown):
            values = [getattr(each, name) for each in (self.chosen, self.found)]
            if name == "separator":
                values = [words.get(each) for each in values]
            settings.append(self._setting(name, self.labels[name], options[name], *values))
        return settings

    def column_settings(self) -> list[ColumnSettings]:
        grid = self.kind.wide if self.found.layout == "wide" else None
        settings = [
            ColumnSettings(
                say(column.label),
                not column.required,
                None if grid and column.name in (grid.across, grid.value) else self._source(column),
                _("From the grid"),
                self._formats(column.name, column.type) + self._codes(column) if is_read else [],
            )
            for column in self.kind.columns
            for is_read in [column.required or self.found.columns.get(column.name)]
        ]
        if self.kind.keeps_other_columns:
            taken = {*self.found.columns.values(), *(column.name for column in self.kind.columns)}
            settings += [
                ColumnSettings(
                    name, True, None, _("Kept as a factor"), self._formats(name, ColumnType.NUMBER)
                )
                for name in self.survey.headers
                if name not in taken
                and (name in self.chosen.formats or f"formats.{name}.decimal" in self.asked)
            ]
        return settings

    def _source(self, column: Column) -> Setting:
        def value(mapping: intake.Mapping) -> str | None:
            if column.name not in mapping.columns:
                return None
            header = mapping.columns[column.name]
            return NONE if header is None else HEADER + header

        options = [(HEADER + header, header) for header in self.survey.headers]
        if not column.required:
            options.append((NONE, _("Not in the file")))
        found = value(self.found) or NONE
        return self._setting(
            f"columns.{column.name}", say(column.label), options, value(self.chosen), found
        )

    def _formats(self, name: str, type: ColumnType) -> list[Setting]:
        names = {
            "decimal": type in NUMBERS,
            "percent": type is ColumnType.RATE,
            "date_order": type in (ColumnType.DATE, ColumnType.PERIOD),
        }
        settings = []
        for setting in (setting for setting, shown in names.items() if shown):
            values = (
                getattr(each.formats.get(name), setting, None) for each in (self.chosen, self.found)
            )
            path = f"formats.{name}.{setting}"
            settings.append(
                self._setting(path, self.labels[setting], self.options[setting], *values)
            )
        return settings

    def _codes(self, column: Column) -> list[Setting]:
        if column.type is not ColumnType.CODE:
            return []
        chosen, found = (each.codes.get(column.name, {}) for each in (self.chosen, self.found))
        options = [(code, _(code_label(code))) for code in column.codes]
        settings = []
        for spelling in dict.fromkeys([*self.survey.spellings.get(column.name, []), *chosen]):
            path = f"codes.{column.name}.{spelling}"
            if f"codes.{column.name}" in self.asked and spelling not in found:
                self.asked.add(path)
            settings.append(
                self._setting(path, spelling, options, chosen.get(spelling), found.get(spelling))
            )
        return settings

"""Numbers as people type them in a form: French or English, and rates in percent."""

import re
from decimal import Decimal

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.results import Unit

from .formats import separators

NUMBER = re.compile(r"[+-]?(\d{1,18}([.,]\d{0,25})?|[.,]\d{1,25})([eE][+-]?\d{1,2})?", re.ASCII)
DECIMALS_OR_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
GROUPED_BY_COMMAS = re.compile(r"[+-]?[1-9]\d{0,2}((,\d{3}){2,}|(,\d{3})+\.\d*)")
GROUPED_BY_SPACES = re.compile(r"[+-]?\d{1,3}(\s\d{3})+([.,]\d*)?")


def write_number(value: float | None, unit: Unit) -> str:
    """Through Decimal, so that 0.07 shows as 7 and not as 7.000000000000001."""
    if value is None:
        return ""
    number = Decimal(str(value)).scaleb(2 if unit is Unit.RATE else 0).normalize()
    text = f"{number:,f}".replace(",", " ") if abs(number) >= 10_000 else f"{number:f}"
    return text.replace(".", separators()[0])


def read_number(typed: str, unit: Unit, label: Message) -> float:
    text = typed.strip().replace("−", "-")
    if unit is Unit.RATE:
        text = text.removesuffix("%").rstrip()
    elif (doubt := DECIMALS_OR_THOUSANDS.fullmatch(text)) and doubt[1] != separators()[0]:
        raise InputError(
            "ambiguous_number",
            _('"{name}": {given} could be read two ways. Type {whole} or {decimal}.'),
            name=label,
            given=text,
            whole=text.replace(doubt[1], ""),
            decimal=text.replace(doubt[1], separators()[0]),
        )
    if GROUPED_BY_COMMAS.fullmatch(text) or GROUPED_BY_SPACES.fullmatch(text):
        text = re.sub(r"\s" if GROUPED_BY_SPACES.fullmatch(text) else ",", "", text)
    if not NUMBER.fullmatch(text):
        template = _('"{name}" must be a number, not {given}.')
        raise InputError("not_a_number", template, name=label, given=f'"{typed[:60]}"')
    return float(Decimal(text.replace(",", ".")).scaleb(-2 if unit is Unit.RATE else 0))

"""Numbers in any locale.

A column of millions of amounts has only a few dozen shapes, such as "9 999,99". Each shape is
examined once in Python; the digits themselves are only ever touched in bulk.
"""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyarrow as pa

from ..cells import (
    EMPTY_MARKS,
    EMPTY_WORDS,
    ERROR,
    NATIVE,
    Floats,
    Integers,
    Mask,
    clean,
    flat_bytes,
    from_flat_bytes,
    rewrite,
)
from .evidence import Clue, Evidence, Witness

_CURRENCIES = {
    **dict.fromkeys(("€", "eur", "euro", "euros"), "EUR"),
    **dict.fromkeys(("dh", "dhs", "mad", "dirham", "dirhams"), "MAD"),
    **dict.fromkeys(("$", "usd"), "USD"),
    **dict.fromkeys(("£", "gbp"), "GBP"),
    **dict.fromkeys(("fcfa", "cfa", "xof", "xaf"), "CFA"),
    "chf": "CHF",
    "tnd": "TND",
    "dzd": "DZD",
}
_CURRENCY = re.compile("|".join(map(re.escape, sorted(_CURRENCIES, key=len, reverse=True))))
_SIGNED = re.compile(r"\( ?(?P<a>.+?) ?\)|[-−–] ?(?P<b>.+)|(?P<c>.+?) ?[-−–]|\+? ?(?P<plain>.+)")
_SCIENTIFIC = re.compile(r"[-+]?[09]+([.,])?[09]*e[-+]?[09]{1,3}")
_UNDER = {
    mark: re.compile(
        rf"(?:[09]+|9[09]{{0,2}}(?P<group>[ '’{other}])[09]{{3}}(?:(?P=group)[09]{{3}})*)"
        rf"(?:[{mark}][09]*)?|[{mark}][09]+"
    )
    for mark, other in (".,", ",.")
}
DECIMAL_CLUES = {".": Clue.POINT_DECIMAL, ",": Clue.COMMA_DECIMAL}
GROUP_CLUES = {".": Clue.POINT_GROUPS, ",": Clue.COMMA_GROUPS}
UNSURE_CLUES = {".": Clue.POINT_UNSURE, ",": Clue.COMMA_UNSURE}


@dataclass(frozen=True)
class Shape:
    marks: str = ""
    """The decimal marks under which it is a number."""
    clues: tuple[Clue, ...] = ()
    empty: bool = False
    negative: bool = False
    percent: bool = False
    currency: str = ""
    literal: bool = False
    """A float literal, sign and exponent included."""


@lru_cache(maxsize=4096)
def examine(shape: str) -> Shape:
    """`shape` has 9 for each digit, except 0 for a zero that starts a run of digits."""
    text = clean(shape).lower()
    if shape.endswith(NATIVE) and re.fullmatch(r"-?[09]+(\.[09]+)?(e[-+]?[09]+)?", text):
        return Shape(".,", literal=True)
    if text in EMPTY_WORDS:
        return Shape(clues=(Clue.EMPTY_WORD, Clue.NOT_A_QUANTITY), empty=True)
    if scientific := _SCIENTIFIC.fullmatch(text):
        mark = scientific[1]
        return Shape(mark or ".,", (DECIMAL_CLUES[mark],) if mark else (), literal=True)
    named = _CURRENCY.search(text)
    if named and not (text[: named.start()].strip("(-−–+ ") and text[named.end() :].strip(")- ")):
        text = text.replace(named[0], "", 1).strip()
    # An accounting format shows "- €", whereas "EUR" alone is a word.
    if text in EMPTY_MARKS and (text or not named):
        return Shape(empty=True)
    percent = not named and bool(re.search(r"%\)?$", text))
    signed = _SIGNED.fullmatch(re.sub(r" ?%(?=\)?$)", "", text) if percent else text)
    body = signed[signed.lastgroup or 0] if signed else ""
    marks, clues = _marks_and_clues(body, percent=percent)
    if not marks:
        is_error = ERROR.match(clean(shape).replace("9", "0"))
        return Shape(clues=() if is_error else (Clue.NOT_A_QUANTITY,))
    negative = bool(signed and signed.lastgroup != "plain")
    currency = _CURRENCIES[named[0]] if named else ""
    return Shape(marks, tuple(clues), negative=negative, percent=percent, currency=currency)


def _marks_and_clues(body: str, *, percent: bool) -> tuple[str, list[Clue]]:
    matches = {mark: found for mark, rule in _UNDER.items() if (found := rule.fullmatch(body))}
    written = [mark for mark in ".," if mark in body]
    clues = [Clue.PERCENT_SIGN] if percent else []
    if percent and len(matches) == 2 and written:
        matches = {written[0]: matches[written[0]]}
    if len(matches) == 2 and written:
        clues.append(UNSURE_CLUES[written[0]])
    elif len(matches) == 1:
        ((mark, match),) = matches.items()
        clues.append(DECIMAL_CLUES[mark])
        if match["group"] in GROUP_CLUES:
            clues.append(GROUP_CLUES[match["group"]])
    if " " in body:
        clues.append(Clue.SPACE_GROUPS)
    if re.match(r"0[09]|[09]{16,}$", body):
        clues.append(Clue.NOT_A_QUANTITY)
    return "".join(matches), clues


def _western_digits(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).replace("٫", ",").replace("٬", " ").replace("٪", "%")
    text = re.sub(r"د\.?م\.?|درهم", "DH", text)
    return re.sub(r"\d", lambda digit: str(int(digit[0])), text)


def _all_but(kept: bytes) -> bytes:
    return bytes(set(range(256)) - set(kept))


_COMMA_TO_POINT = bytes.maketrans(b",", b".")
_DROPPED = {mark: _all_but(b"0123456789" + mark.encode()) for mark in ".,"}
_DROPPED_FROM_LITERALS = _all_but(b"0123456789.,eE+-")


class Numbers:
    """A block of cells, sorted by shape and waiting for their decimal mark."""

    def __init__(self, cells: pa.Array) -> None:
        content, _bounds = flat_bytes(cells)
        # Arabic and full-width digits start with a byte at least this high.
        if content.size and content.max() >= 0xD9:
            cells = rewrite(cells, r"[\x{0600}-\x{06ff}\x{ff00}-\x{ffef}]", _western_digits)
        if content.size and content.min() < 0x20:
            cells = rewrite(cells, r"\x1b", clean)
        self.cells = cells
        encoded = _shapes_of(cells).dictionary_encode()
        self.texts: list[str] = encoded.dictionary.to_pylist()
        self.shapes = [examine(text) for text in self.texts]
        self.indices = encoded.indices.to_numpy().astype(np.intp)

    def where(self, flags: list[bool]) -> Mask:
        """Spread one flag for each shape over the cells."""
        if not any(flags) or all(flags):
            return np.full(len(self.indices), any(flags))
        return np.array(flags)[self.indices]

    def testify(self, evidence: Evidence, lines: Integers) -> None:
        for index, shape in enumerate(self.shapes):
            clues = [clue for clue in shape.clues if clue not in evidence.clues]
            if clues or (shape.currency and shape.currency not in evidence.currencies):
                first = int(np.argmax(self.indices == index))
                witness = Witness(int(lines[first]), self.cells[first].as_py())
                evidence.clues.update(dict.fromkeys(clues, witness))
                if shape.currency:
                    evidence.currencies.setdefault(shape.currency, witness)

    def values(self, mark: str) -> Floats:
        """NaN where a cell is not a number. Percentages are not divided yet."""
        values = np.full(len(self.indices), np.nan)
        for literal, dropped in ((False, _DROPPED[mark]), (True, _DROPPED_FROM_LITERALS)):
            flags = [mark in shape.marks and shape.literal == literal for shape in self.shapes]
            if all(flags) and flags:
                values = self._parse(self.cells, self.indices, dropped)
            elif any(flags):
                chosen = self.where(flags)
                values[chosen] = self._parse(
                    self.cells.filter(chosen), self.indices[chosen], dropped
                )
        if any(negative := [shape.negative for shape in self.shapes]):
            values = np.where(self.where(negative), 0 - values, values)
        return values

    def _parse(self, cells: pa.Array, indices: np.ndarray, dropped: bytes) -> Floats:
        kept = [text.encode().translate(_COMMA_TO_POINT, dropped) for text in self.texts]
        if any(bare != text.encode() for bare, text in zip(kept, self.texts, strict=True)):
            bounds = np.zeros(len(cells) + 1, np.int32)
            np.cumsum(np.array([len(bare) for bare in kept], np.int32)[indices], out=bounds[1:])
            content = flat_bytes(cells)[0].tobytes().translate(_COMMA_TO_POINT, dropped)
            cells = from_flat_bytes(content, bounds)
        return cells.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)


def _shapes_of(cells: pa.Array) -> pa.Array:
    content, bounds = flat_bytes(cells)
    digit = (content - np.uint8(ord("0"))) < 10
    after_digit = np.zeros(len(content) + 1, bool)
    after_digit[1:] = digit
    after_digit[bounds] = False
    nine = digit & (after_digit[:-1] | (content != ord("0")))
    return from_flat_bytes(content + nine.view(np.uint8) * (np.uint8(ord("9")) - content), bounds)


def hundredths(values: Floats) -> Floats:
    """2.97 gives the float 0.0297, which dividing by 100 misses by one bit."""
    divided = values / 100
    with np.errstate(over="ignore", invalid="ignore"):
        rounded = np.round(divided, 15)
        return np.where(abs(rounded - divided) <= 2 * np.spacing(abs(divided)), rounded, divided)

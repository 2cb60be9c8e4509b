"""Which encoding a text file has, judged on all of its bytes."""

import codecs
import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _

_CP1252 = "".join(bytes([byte]).decode("cp1252", "ignore") or "\ufffd" for byte in range(256))
_STRAYS = {0xDC00 + byte: _CP1252[byte] for byte in range(128, 256)}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f\ufffd]")

# Undefined in cp1252, or signs that nobody writes and that are accents in cp850 and Mac Roman.
_FOREIGN = np.zeros(256, bool)
_FOREIGN[list(b"\x81\x82\x83\x86\x87\x88\x8a\x8d\x8e\x8f\x90\x9d")] = True


@dataclass(frozen=True)
class Verdict:
    encoding: str
    doubt: str = ""
    """Bytes, as Latin-1, around the first place that does not read as Western text."""
    mixed: bool = False
    """UTF-8 with some cp1252 in it, as when two exports are joined."""


def utf16_codec(start: bytes) -> str | None:
    """The codec of UTF-16 text, known by its mark or by the zero in every other byte."""
    if start.startswith(codecs.BOM_UTF16_LE):
        return "utf-16-le"
    if start.startswith(codecs.BOM_UTF16_BE):
        return "utf-16-be"
    even, odd = start[0:2000:2], start[1:2000:2]
    if odd.count(0) > len(odd) / 2 and even.count(0) < len(even) / 10:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and odd.count(0) < len(odd) / 10:
        return "utf-16-be"
    return None


def check_is_text(start: bytes) -> None:
    text = start[:8192].decode(utf16_codec(start) or "latin-1", "replace")
    # Fixed-width exports pad their fields with NULs.
    text = re.sub(r"(?<=[^\x00])\x00+(?=[,;|\t\r\n\"])", "", text)
    if len(_CONTROL.findall(text)) > 2 + len(text) / 50:
        raise InputError(
            "unknown_format",
            _(
                "This file is not a table that can be read. Save it as CSV, xlsx, xls, ods, "
                "sas7bdat or Parquet."
            ),
        )


def judge(chunks: Iterable[bytes]) -> Verdict:
    """Tell UTF-8 from a code page. Each chunk must end at the end of a line."""
    has_utf8 = has_legacy = False
    doubt = ""
    for chunk in chunks:
        if chunk.isascii():
            continue
        try:
            chunk.decode()
        except UnicodeDecodeError:
            has_legacy = True
        else:
            has_utf8 = True
            continue
        place = _foreign_place(chunk)
        if _holds_utf8(chunk):
            has_utf8 = True
            chunk = _strays_of(chunk)
            place = _foreign_place(chunk)
        if place is not None and not doubt:
            around = chunk[max(0, place - 12) : place + 18].decode("latin-1")
            doubt = " ".join(re.split(r"[\r\n]+", around))
    if has_legacy and (doubt or not has_utf8):
        return Verdict("cp1252", doubt)
    return Verdict("utf-8", mixed=has_legacy)


def _holds_utf8(chunk: bytes) -> bool:
    if chunk.startswith(codecs.BOM_UTF8):
        return True
    accents = b"\xc3" in chunk and re.search(rb"\xc3[\x80-\xbf]", chunk)
    return bool(accents or (b"\xc2" in chunk and b"\xc2\xa0" in chunk))


def _strays_of(chunk: bytes) -> bytes:
    """The chunk with a question mark for each character that is valid UTF-8 beyond ASCII."""
    text = re.sub(r"[^\x00-\x7f\udc80-\udcff]", "?", chunk.decode(errors="surrogateescape"))
    return text.encode(errors="surrogateescape")


def _foreign_place(chunk: bytes) -> int | None:
    content = np.frombuffer(chunk, np.uint8)
    # French has two accents in a row at most ("créé"); Arabic and Cyrillic words are all high.
    letters = content > 0xA0
    foreign = letters[:-2] & letters[1:-1] & letters[2:]
    if not foreign.any() and not _is_latin_1(chunk):
        foreign = _FOREIGN[content]
    return int(foreign.argmax()) if foreign.any() else None


def _is_latin_1(chunk: bytes) -> bool:
    """It lacks the bytes 80 to 9F, the only ones where cp1252 differs."""
    return bool(np.frombuffer(chunk, np.int8).min() >= 0xA0 - 256)


def to_utf8(chunk: bytes, encoding: str, *, mixed: bool) -> bytes:
    if chunk.isascii() or (encoding == "utf-8" and not mixed):
        return chunk
    if encoding == "utf-8":
        return chunk.decode(errors="surrogateescape").translate(_STRAYS).encode()
    # Latin-1 decodes several times faster.
    if encoding == "cp1252" and _is_latin_1(chunk):
        encoding = "latin-1"
    return chunk.decode(encoding, "replace").encode()

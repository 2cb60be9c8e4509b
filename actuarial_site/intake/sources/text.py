"""Delimited text: CSV and its relatives."""

import base64
import codecs
import re
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from functools import cached_property, partial
from typing import IO, Any

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _

from .. import limits
from ..mapping import Mapping
from ..questions import UnsettledError, ask, excerpt
from . import encodings, splitting
from .table import HEAD_ROWS, SAMPLE_CHARACTERS, Block, Table, head_of

CHUNK_BYTES = 4 * 1024**2
HEAD_BYTES = 256 * 1024
SEPARATORS = ("\t", ";", "|", ",")

_SEPARATOR_LINE = re.compile(r'"?sep=([,;\t| ])"?[,;\t]*\n', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')


@dataclass
class TextPart:
    name: str
    open: Callable[[], IO[bytes]]
    size: int
    known: encodings.Verdict | None = None
    """What the whole file showed, when this is only its beginning."""
    format: str = "text"
    hidden: bool = False

    @cached_property
    def start(self) -> bytes:
        with self.open() as stream:
            return stream.read(SAMPLE_CHARACTERS)

    @cached_property
    def verdict(self) -> encodings.Verdict:
        if self.known:
            return self.known
        if encodings.utf16_codec(self.start):
            return encodings.Verdict("utf-16")
        return encodings.judge(chunk for chunk, _share in self._raw_chunks(None, CHUNK_BYTES))

    def extract(self) -> dict[str, Any]:
        start = self.start
        if self.size > len(start):
            codec = encodings.utf16_codec(start) or "latin-1"
            text = start.decode(codec, "ignore")
            start = text[: max(text.rfind("\n"), text.rfind("\r")) + 1].encode(codec)
        return {"bytes": base64.b64encode(start).decode(), "verdict": asdict(self.verdict)}

    def tables(self, mapping: Mapping) -> Iterator[Table]:
        encoding = mapping.encoding or self.verdict.encoding
        self._check_encoding(encoding)
        lines = self._head_lines(encoding)
        declared = _SEPARATOR_LINE.fullmatch(lines[0]) if lines else None
        if declared:
            lines[0] = "\n"
        given = mapping.separator or (declared and declared[1])
        for separator in [given] if given else _likely_separators(lines):
            head = head_of(splitting.split_rows(lines, 1, separator))
            table = Table(head, partial(self._blocks, encoding, separator), encoding, separator)
            self._remark_on_encoding(table, given=bool(mapping.encoding))
            yield table

    def _check_encoding(self, encoding: str) -> None:
        found = self.verdict.encoding
        if (encoding == "utf-16") != (found == "utf-16") or (encoding, found) == (
            "utf-8",
            "cp1252",
        ):
            raise UnsettledError(
                ask(
                    "encoding",
                    "wrong_encoding",
                    _("The file is not encoded in {given}. Its encoding seems to be {found}."),
                    given=encoding,
                    found=found,
                )
            )

    def _remark_on_encoding(self, table: Table, *, given: bool) -> None:
        if self.verdict.doubt and not given:
            doubt = self.verdict.doubt.encode("latin-1")
            table.encoding = None
            table.questions.append(
                ask(
                    "encoding",
                    "unsure_encoding",
                    _(
                        'The file is not in UTF-8, and its text reads "{western}" in cp1252 '
                        '(Western) or "{arabic}" in cp1256 (Arabic). Choose the encoding, or save '
                        "the file as CSV UTF-8."
                    ),
                    western=excerpt(doubt.decode("cp1252", "replace")),
                    arabic=excerpt(doubt.decode("cp1256", "replace")),
                )
            )
        if self.verdict.mixed and table.encoding == "utf-8":
            table.warnings.append(
                Message(
                    "mixed_encodings",
                    _("The file mixes the UTF-8 and cp1252 encodings. Check its accented text."),
                )
            )

    def _head_lines(self, encoding: str) -> list[str]:
        lines: list[str] = []
        for count, (chunk, _share) in enumerate(self._chunks(encoding, HEAD_BYTES), 1):
            lines += splitting.split_lines(chunk.decode())
            if count == 8 or sum(not line.isspace() for line in lines) > HEAD_ROWS:
                break
        return lines

    def _blocks(self, encoding: str, separator: str, after: int, width: int) -> Iterator[Block]:
        """The next block is split on another core while this one is converted."""
        chunks = self._chunks(encoding, CHUNK_BYTES)
        blocks = splitting.stream_blocks(chunks, separator, after, width)
        with ThreadPoolExecutor(1) as ahead:
            coming = ahead.submit(next, blocks, None)
            while block := coming.result():
                coming = ahead.submit(next, blocks, None)
                yield block

    def _chunks(self, encoding: str, size: int) -> Iterator[tuple[bytes, float]]:
        """Whole lines in UTF-8, with the share of the file read."""
        codec = encodings.utf16_codec(self.start)
        for count, (chunk, share) in enumerate(self._raw_chunks(codec, size)):
            if not count:
                chunk = chunk.removeprefix(codecs.BOM_UTF8)
            if not codec:
                chunk = encodings.to_utf8(chunk, encoding, mixed=self.verdict.mixed)
            yield chunk, share

    def _raw_chunks(self, codec: str | None, size: int) -> Iterator[tuple[bytes, float]]:
        decoder = codecs.getincrementaldecoder(codec)("replace") if codec else None
        rest = b""
        with self.open() as stream:
            while content := stream.read(size):
                content = rest + (decoder.decode(content).encode() if decoder else content)
                # A carriage return in the last byte may be the first half of a line end.
                end = content.rfind(b"\n") + 1 or content.rfind(b"\r", 0, -1) + 1
                rest = content[end:]
                if len(rest) > limits.MAX_LINE_BYTES:
                    raise InputError(
                        "line_too_long",
                        _("The file has a line of more than {limit} bytes: it is not a table."),
                        limit=limits.MAX_LINE_BYTES,
                    )
                if stream.tell() >= self.size:
                    content, rest = content.rstrip(b"\x1a\x00"), b""
                    yield content if content.endswith((b"\n", b"\r")) else content + b"\n", 1
                elif end:
                    yield content[:end], stream.tell() / self.size


def _likely_separators(lines: list[str]) -> list[str]:
    """Those found on most lines come first; of these the comma is last, being also a decimal."""
    bare = [_QUOTED.sub("", line) for line in lines[: 2 * HEAD_ROWS] if not line.isspace()]
    counts = {separator: sum(separator in line for line in bare) for separator in SEPARATORS}
    found = [separator for separator in SEPARATORS if counts[separator]]
    found.sort(key=lambda separator: counts[separator] < 0.6 * max(counts.values()))
    # Spaces also stand between thousands, so they only separate when little else could.
    if not any(counts[separator] > 1 for separator in "\t;|"):
        found += [" "] if found else [",", " "]
    return found

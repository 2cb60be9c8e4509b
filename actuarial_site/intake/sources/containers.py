"""Tells a file's format from its bytes, and unpacks archives."""

import gzip
import lzma
import zlib
from pathlib import Path, PurePosixPath
from tempfile import NamedTemporaryFile
from typing import IO
from zipfile import BadZipFile, ZipFile

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _

from .. import limits
from .columnar import open_parquet, open_sas
from .encodings import check_is_text
from .table import Part, damaged
from .text import TextPart
from .workbook import check_sheet_count, open_workbook
from .xls_scan import protected

_SAS_MAGIC = bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")
_COMPOUND_MAGIC = bytes.fromhex("d0cf11e0a1b11ae1")
_OTHER_DOCUMENTS = (b"%pdf", b"<?xml", b"<html", b"<!doctype", b"<table", b"{\\rtf", b'{"', b"[{")
_NOT_TABLES = ("not_a_table", "unknown_format", "unknown_archive")
_BROKEN = (BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)


def open_parts(path: Path, scratch: Path, *, nested: bool = False) -> list[Part]:
    """The sheets or members of a file. Compressed ones are unpacked into `scratch`."""
    size = path.stat().st_size
    if not size:
        raise InputError("empty_file", _("The file is empty. Export it again."))
    if size > limits.MAX_BYTES and not nested:
        raise InputError(
            "file_too_large",
            _("The file has {size} MB and the limit is {limit} MB. Zip it, or split it."),
            size=size // 1024**2,
            limit=limits.MAX_BYTES // 1024**2,
        )
    with path.open("rb") as stream:
        start = stream.read(8192)
    if start.startswith(b"\x1f\x8b") and not nested:
        with gzip.open(path) as packed:
            unpacked = _unpack(packed, scratch, "gzip", size)  # type: ignore[arg-type]
        return open_parts(unpacked, scratch, nested=True)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _open_zip(path, scratch, nested=nested)
    if start.startswith(_COMPOUND_MAGIC):
        _check_unzipped(size, size, limits.MAX_WORKBOOK_BYTES)
        return [*open_workbook(path, "xls")]
    if start.startswith(b"PAR1"):
        return [open_parquet(path, "")]
    if start[12:32] == _SAS_MAGIC:
        return [open_sas(path, "")]
    if start.lstrip(b"\xef\xbb\xbf \r\n").lower().startswith(_OTHER_DOCUMENTS):
        raise InputError(
            "not_a_table",
            _(
                "This is a PDF, HTML, XML or JSON document, whatever its name. Open it in a "
                "spreadsheet and save it as xlsx or CSV."
            ),
        )
    check_is_text(start)
    return [TextPart("", lambda: path.open("rb"), size)]


def _open_zip(path: Path, scratch: Path, *, nested: bool) -> list[Part]:
    try:
        archive = ZipFile(path)
    except _BROKEN:
        raise damaged("zip or xlsx") from None
    with archive:
        members = archive.infolist()
        if any(member.flag_bits & 1 for member in members):
            raise protected()
        names = {member.filename.lower() for member in members}
        # zipfile never gives more than the size that a member declares.
        unzipped, size = sum(member.file_size for member in members), path.stat().st_size
        if "xl/workbook.xml" in names or {"mimetype", "content.xml"} <= names:
            _check_unzipped(unzipped, size, limits.MAX_WORKBOOK_BYTES)
            return [*open_workbook(path, "ods" if "content.xml" in names else "xlsx")]
        if nested or "[content_types].xml" in names:
            raise InputError(
                "unknown_archive",
                _("This archive or document holds no table that can be read. Send an xlsx or CSV."),
            )
        _check_unzipped(unzipped, size, limits.MAX_UNZIPPED_BYTES)
        return _open_members(archive, scratch, size)


def _open_members(archive: ZipFile, scratch: Path, size: int) -> list[Part]:
    members = [
        member
        for member in archive.infolist()
        if member.file_size and not PurePosixPath(member.filename).name.startswith((".", "~$"))
    ]
    check_sheet_count(len(members))
    parts: list[Part] = []
    refusal = InputError("empty_archive", _("The archive holds no file. Export it again."))
    for member in members:
        try:
            packed = archive.open(member)
        except _BROKEN:
            raise damaged("zip") from None
        with packed:
            unpacked = _unpack(packed, scratch, "zip", size)
        try:
            found = open_parts(unpacked, scratch, nested=True)
        except InputError as error:
            # A damaged table may be the one that was meant; a PDF beside the data is not.
            if error.problems[0].message.code not in _NOT_TABLES:
                raise
            refusal = error
            continue
        for part in found:
            part.name = f"{member.filename}/{part.name}" if part.name else member.filename
        parts += found
    if not parts:
        raise refusal
    check_sheet_count(len(parts))
    return parts


def _unpack(packed: IO[bytes], scratch: Path, format: str, packed_size: int) -> Path:
    with NamedTemporaryFile(dir=scratch, delete=False) as target:
        while True:
            try:
                content = packed.read(4 * 1024**2)
            except _BROKEN:
                raise damaged(format) from None
            if not content:
                return Path(target.name)
            target.write(content)
            _check_unzipped(target.tell(), packed_size, limits.MAX_UNZIPPED_BYTES)


def _check_unzipped(size: int, packed_size: int, limit: int) -> None:
    limit = min(limit, max(limits.RATIO_CHECKED_FROM, packed_size * limits.MAX_COMPRESSION_RATIO))
    if size > limit:
        raise InputError(
            "unzipped_too_large",
            _(
                "Once unzipped, the file passes the limit of {limit} MB for its format and size. "
                "Send the table as plain CSV, or split it."
            ),
            limit=limit // 1024**2,
        )

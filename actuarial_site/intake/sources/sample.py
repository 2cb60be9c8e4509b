"""The stored beginning of each part of a file, from which the mapping page works."""

import base64
import json
from functools import partial
from io import BytesIO
from typing import Any

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _

from .encodings import Verdict
from .table import GridPart, Part, Row, blocks_of
from .text import TextPart

VERSION = 1


def dump_sample(parts: list[Part]) -> bytes:
    stored = [
        {"name": part.name, "format": part.format, "hidden": part.hidden, **part.extract()}
        for part in parts
    ]
    return json.dumps({"version": VERSION, "parts": stored}, separators=(",", ":")).encode()


def load_sample(sample: bytes) -> list[Part]:
    try:
        stored = json.loads(sample)
        if stored["version"] == VERSION:
            return [_load_part(part) for part in stored["parts"]]
    except (ValueError, KeyError, TypeError):
        pass
    raise InputError("unknown_sample", _("This file has no preview. Upload it again."))


def _load_part(stored: dict[str, Any]) -> Part:
    if "bytes" in stored:
        content = base64.b64decode(stored["bytes"])
        verdict = Verdict(**stored["verdict"])
        return TextPart(stored["name"], partial(BytesIO, content), len(content), verdict)
    rows = [Row(line, cells) for line, cells in stored["rows"]]
    blocks = partial(blocks_of, rows, rows[-1].line if rows else 1)
    return GridPart(stored["name"], stored["format"], rows, blocks, stored["hidden"])

"""The backup archive: a zip of each table as JSON lines, each stored file, and a manifest.

The manifest names the migrations that the tables had. Both directions work on Django's historical
models for those, so a later version restores an archive as it was and then migrates it.
"""

import hashlib
import zipfile
from collections.abc import Iterable
from typing import Any

from django.db import connection, models
from django.db.migrations.loader import MigrationLoader
from pydantic import BaseModel

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
FILES = "files/"
LEFT_OUT = {"sessions.session"}
CHUNK_BYTES = 2**20
ROWS_AT_A_TIME = 20
"""A row may hold a whole result table."""


class ArchiveError(Exception):
    """What the operator is told."""


class Manifest(BaseModel):
    format: int
    version: str
    created: str
    migrations: list[tuple[str, str]]
    sha256: dict[str, str]
    """Of each other member of the archive."""


def models_at(migrations: Iterable[tuple[str, str]]) -> list[Any]:
    apps = MigrationLoader(connection).project_state(list(migrations)).apps
    found = apps.get_models(include_auto_created=True)
    return [
        each for each in found if not each._meta.proxy and each._meta.label_lower not in LEFT_OUT
    ]


def member_of(model: type[models.Model]) -> str:
    return f"tables/{model._meta.label_lower}.jsonl"


def digest_of(archive: zipfile.ZipFile, name: str) -> str:
    with archive.open(name) as member:
        return hashlib.file_digest(member, "sha256").hexdigest()  # type: ignore[call-overload]

"""Write the archive, while the site runs."""

import hashlib
import json
import os
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.core.files.storage import default_storage
from django.db import connection, models, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from actuarial_site import __version__

from .archive import (
    CHUNK_BYTES,
    FILES,
    FORMAT_VERSION,
    MANIFEST,
    ROWS_AT_A_TIME,
    ArchiveError,
    Manifest,
    member_of,
    models_at,
)


def back_up(path: Path) -> list[str]:
    """Gives the stored files that could not be found. The archive appears whole or not at all."""
    if path.exists():
        raise ArchiveError(f"{path} exists already. Give a new name.")
    loader = MigrationLoader(connection)
    migrations = sorted(loader.applied_migrations)
    if not migrations:
        raise ArchiveError("The database is empty: there is nothing to back up.")
    if not set(migrations) <= set(loader.graph.nodes):
        raise ArchiveError(
            "The database is that of a later version of Mizan. Back it up with that."
        )
    descriptor, draft = tempfile.mkstemp(".part", dir=path.parent)  # Only its owner can read it.
    try:
        with os.fdopen(descriptor, "wb") as file:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
                missing = _fill(archive, migrations)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)
    return missing


def _fill(archive: zipfile.ZipFile, migrations: list[tuple[str, str]]) -> list[str]:
    digests, files, missing = {}, set[str](), []
    with _snapshot():
        for model in models_at(migrations):
            digests[member_of(model)] = _write(archive, member_of(model), _lines(model, files))
    # A stored file never changes, so these are the snapshot's, unless one was deleted since.
    for name in sorted(files - {""}):
        try:
            with default_storage.open(name) as file:
                digests[FILES + name] = _write(archive, FILES + name, file.chunks(CHUNK_BYTES))
        except FileNotFoundError:
            missing.append(name)
    manifest = Manifest(
        format=FORMAT_VERSION,
        version=__version__,
        created=timezone.now().isoformat(),
        migrations=migrations,
        sha256=digests,
    )
    archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return missing


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every table as it stood at one instant, without holding up those who write."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock.
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
        else:
            with transaction.atomic():
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                yield


def _lines(model: Any, files: set[str]) -> Iterator[bytes]:
    fields = model._meta.concrete_fields
    stored = [each.attname for each in fields if isinstance(each, models.FileField)]
    for row in model._base_manager.order_by("pk").values().iterator(ROWS_AT_A_TIME):
        files.update(row[name] for name in stored)
        yield json.dumps(row, default=str).encode() + b"\n"


def _write(archive: zipfile.ZipFile, name: str, chunks: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        for chunk in chunks:
            digest.update(chunk)
            member.write(chunk)
    return digest.hexdigest()

"""Read an archive into an empty installation, on either database."""

import json
import zipfile
import zlib
from itertools import islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.contrib.auth.models import User
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from actuarial_site.datasets.models import Study

from .archive import (
    FILES,
    FORMAT_VERSION,
    MANIFEST,
    ROWS_AT_A_TIME,
    ArchiveError,
    Manifest,
    digest_of,
    member_of,
    models_at,
)

DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, NotImplementedError)


def restore(path: Path) -> Manifest:
    """Nothing is touched until the archive is known to be whole, and the database empty."""
    manifest = _checked(path)
    tables = connection.introspection.table_names()
    if any(each._meta.db_table in tables and each._base_manager.exists() for each in (User, Study)):
        raise ArchiveError(
            "This installation has users or studies already. Restore into a new MIZAN_HOME, "
            "or a new database."
        )
    _drop_tables(tables)
    executor = MigrationExecutor(connection)
    applied = set(manifest.migrations)
    nodes = executor.loader.graph.node_map
    executor.migrate(
        [key for key in manifest.migrations if not _has_successor(nodes[key], applied)]
    )
    with zipfile.ZipFile(path) as archive:
        _load(archive, manifest)
    call_command("migrate", interactive=False, verbosity=0)
    return manifest


def _has_successor(node: Any, applied: set[tuple[str, str]]) -> bool:
    return any(child.key in applied for child in node.children)


def _checked(path: Path) -> Manifest:
    later = "{path} was made by Mizan {version}, which is later than this one. Upgrade first."
    try:
        with zipfile.ZipFile(path) as archive:
            described = json.loads(archive.read(MANIFEST))
            if described["format"] > FORMAT_VERSION:
                raise ArchiveError(later.format(path=path, version=described["version"]))
            manifest = Manifest.model_validate(described)
            if not set(manifest.migrations) <= set(MigrationLoader(None).graph.nodes):
                raise ArchiveError(later.format(path=path, version=manifest.version))
            for name in {*manifest.sha256, *map(member_of, models_at(manifest.migrations))}:
                if digest_of(archive, name) != manifest.sha256[name]:
                    raise ArchiveError(f"{path} is damaged: {name} has been altered.")
    except DAMAGE as error:
        raise ArchiveError(f"{path} is damaged, or is not a backup of Mizan: {error}") from None
    return manifest


def _drop_tables(present: list[str]) -> None:
    """An empty installation may be migrated further than the archive."""
    ours: list[Any] = [*apps.get_models(include_auto_created=True), MigrationRecorder.Migration]
    with connection.schema_editor() as editor:
        for table in {each._meta.db_table for each in ours}.intersection(present):
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})


def _load(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    models = models_at(manifest.migrations)
    # The files first: a row must never name a file that is not there.
    for member in manifest.sha256:
        if member.startswith(FILES):
            name = member.removeprefix(FILES)
            default_storage.delete(name)  # From an earlier try. The storage would rename ours.
            with archive.open(member) as content:
                default_storage.save(name, File(content))
    with transaction.atomic(), connection.cursor() as cursor:
        for model in models:
            _load_rows(archive, model)
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)


def _load_rows(archive: zipfile.ZipFile, model: Any) -> None:
    fields = {each.attname: each for each in model._meta.concrete_fields}
    for field in fields.values():
        field.auto_now = field.auto_now_add = False  # They are copies, made for this model alone.
    with archive.open(member_of(model)) as lines:
        while rows := [json.loads(line) for line in islice(lines, ROWS_AT_A_TIME)]:
            model._base_manager.bulk_create(
                model(**{name: fields[name].to_python(value) for name, value in row.items()})
                for row in rows
            )

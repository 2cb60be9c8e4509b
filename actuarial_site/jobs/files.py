"""Between Django's storage, which may be remote, and the child, which needs local paths."""

import shutil
import uuid
from collections.abc import Iterable
from pathlib import Path

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction


def local_path(name: str, folder: Path) -> str:
    try:
        return default_storage.path(name)
    except NotImplementedError:
        copy = folder / uuid.uuid4().hex
        with default_storage.open(name) as source, copy.open("wb") as target:
            shutil.copyfileobj(source, target)
        return str(copy)


def store(area: str, content: File, suffix: str = "") -> str:
    """Under a name of our own, so that no user's text reaches a path and no attempt overwrites."""
    key = uuid.uuid4().hex
    name = f"{area}/{key[:2]}/{key}{suffix}"
    try:
        return default_storage.save(name, content)
    except OSError:
        default_storage.delete(name)  # The part that fitted.
        raise


def delete_on_commit(names: Iterable[str | None]) -> None:
    for name in filter(None, names):
        transaction.on_commit(lambda name=name: default_storage.delete(name), robust=True)  # type: ignore[misc]


class JobFiles:
    """The files that one attempt has stored, to take back if its final write does not hold."""

    def __init__(self) -> None:
        self.names: dict[str, str] = {}

    def keep(self, area: str, path: Path) -> str:
        """The stored name of the file, or nothing if the child did not write it."""
        if not path.exists():
            return ""
        with path.open("rb") as content:
            self.names[path.name] = store(area, File(content), path.suffix)
        return self.names[path.name]

    def discard(self) -> None:
        delete_on_commit(self.names.values())

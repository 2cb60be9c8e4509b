"""The folder that holds an installation's state."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path


def find_home() -> Path:
    given = os.environ.get("MIZAN_HOME")
    home = Path(given).expanduser().resolve() if given else user_data_path("mizan", appauthor=False)
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    return home


def secret_key(home: Path) -> str:
    """Made on first use. A hard link publishes it whole, even if two processes start together."""
    path = home / "secret_key"
    if not path.exists():
        descriptor, draft = tempfile.mkstemp(dir=home)
        with os.fdopen(descriptor, "w") as file:
            file.write(secrets.token_urlsafe(50))
        try:
            os.link(draft, path)
        except FileExistsError:
            pass
        except OSError:  # The file system has no hard links.
            os.replace(draft, path)
        with suppress(FileNotFoundError):
            os.unlink(draft)
    return path.read_text().strip()

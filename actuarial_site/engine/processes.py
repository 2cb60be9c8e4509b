"""Start this installation's own modules as processes."""

import os
import subprocess
import sys
from pathlib import Path

PACKAGES = Path(__file__).resolve().parents[2]


def start_module(module: str, *arguments: str, stdout: int | None = None) -> subprocess.Popen[str]:
    """The process gets a pipe as standard input, whose end tells it that its parent is gone.

    It leads a session of its own, so that Ctrl-C reaches only the parent, which stops it in order.
    """
    environment = dict(os.environ)
    if (PACKAGES / "manage.py").exists():
        paths = (str(PACKAGES), environment.get("PYTHONPATH"))
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return subprocess.Popen(
        # -P: a folder named "pricing" in the current directory must not shadow ours.
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=subprocess.PIPE,
        stdout=stdout,
        env=environment,
        encoding="utf-8",
        start_new_session=True,
    )

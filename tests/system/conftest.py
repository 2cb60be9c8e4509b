import os

collect_ignore_glob = ["*"] if os.name == "nt" else []  # These tests send POSIX signals.

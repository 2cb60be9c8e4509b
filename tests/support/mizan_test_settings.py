import atexit
import os
import shutil
import tempfile
from pathlib import Path

HOME = tempfile.mkdtemp(prefix="mizan-tests-")
atexit.register(shutil.rmtree, HOME, ignore_errors=True)
# Through the environment, which the compute child inherits.
for name in [
    name for name in os.environ if name.startswith(("MIZAN_", "DATABASE_URL", "REDIS_URL"))
]:
    if not name.startswith("MIZAN_TEST_"):
        del os.environ[name]
os.environ |= {
    "MIZAN_HOME": HOME,
    "MIZAN_EXTRA_FIELDS": "probe",
    "PYTHONPATH": str(Path(__file__).parent),
}

from actuarial_site.settings import *  # noqa: E402, F403

if os.environ.get("MIZAN_TEST_SITE_ON_POSTGRESQL"):
    DATABASES = {"default": env.db_url_config(f"{os.environ['MIZAN_TEST_POSTGRESQL']}/mizan")}  # noqa: F405
else:
    # A file, since the heartbeat writes from a thread of its own.
    DATABASES["default"]["TEST"] = {"NAME": Path(HOME, "test.sqlite3")}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True

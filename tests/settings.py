import atexit
import os
import shutil
import tempfile

# Set before the real settings are read, so that no test touches a real data folder or mail server.
os.environ["COLLECTIVE_DATA_DIR"] = tempfile.mkdtemp(prefix="collective-tests-")
atexit.register(shutil.rmtree, os.environ["COLLECTIVE_DATA_DIR"], ignore_errors=True)
os.environ.pop("EMAIL_URL", None)
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
# Playwright runs an event loop in the tests' thread, which Django would take for async code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"

from collective.settings import *  # noqa: E402, F403
from collective.settings import DATA_DIR, DATABASES  # noqa: E402

QUEUE_STORAGE = {"storage_class": "huey.storage.MemoryStorage"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
FRESH_SECONDS = 0

DATABASES["default"]["CONN_MAX_AGE"] = 0
if os.environ["DATABASE_URL"]:
    DATABASES["default"]["TEST"] = {"NAME": f"collective_test_{os.getpid()}"}
else:
    # A file, because threads must meet SQLite's real locks.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"

"""All settings come from the environment; docs/settings.md lists them."""

from datetime import timedelta
from pathlib import Path
from typing import Any

from csp.constants import NONE, SELF

from collective.errors import InputError
from collective.limits import MAX_JOBS
from collective.settings import data_folder, environment

# A wheel carries templates, static files and translations inside the package; a checkout has them beside it.
_PACKAGE = Path(__file__).resolve().parents[1]
ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

DATA_DIR = data_folder.prepare(Path(environment.text("COLLECTIVE_DATA_DIR") or "data").expanduser())
SECRET_KEY = environment.secret_key("COLLECTIVE_SECRET_KEY") or data_folder.kept_secret_key(DATA_DIR)
DEBUG = environment.flag("COLLECTIVE_DEBUG")
WEB_PROCESSES = environment.number("COLLECTIVE_WEB_PROCESSES", 2, least=1, most=64)
# The solvers read this one themselves, as they also run without the site.
environment.choice("COLLECTIVE_SOLVER", ("gurobi", "pulp"))
FRESH_SECONDS = 5  # how long a process remembers the branding, and a vote that it takes ballots for

PUBLIC_URL = environment.site_url("COLLECTIVE_URL")
SITE_URL = PUBLIC_URL or data_folder.kept_url(DATA_DIR) or "http://127.0.0.1:8000"
# We do not speak HTTPS ourselves, so an HTTPS URL means that there is a proxy.
_MIN_PROXIES = int(SITE_URL.startswith("https://"))
TRUSTED_PROXIES = environment.number("COLLECTIVE_PROXIES", _MIN_PROXIES, least=_MIN_PROXIES, most=10)
BALLOTS_PER_IP = environment.number("COLLECTIVE_BALLOTS_PER_ADDRESS", 600, least=1, most=1_000_000)
API_REQUESTS = environment.number("COLLECTIVE_API_REQUESTS", 3000, least=1, most=100_000_000)
ALLOWED_HOSTS = [
    environment.host_of(SITE_URL),
    *("localhost", "127.0.0.1", "[::1]"),
    *environment.hosts("COLLECTIVE_ALLOWED_HOSTS"),
]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
CSRF_FAILURE_VIEW = "ballots.voting.views.expired_form"

_HTTPS = SITE_URL.startswith("https://")
if _HTTPS and DEBUG:
    raise InputError("COLLECTIVE_DEBUG shows secrets on error pages. Switch it off on a public site.")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = SECURE_SSL_REDIRECT = _HTTPS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _HTTPS
SECURE_REDIRECT_EXEMPT = ["^healthz$"]
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if TRUSTED_PROXIES else None

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [NONE],
        "script-src": [SELF],
        "style-src": [SELF],
        "img-src": [SELF, "data:"],
        "connect-src": [SELF],
        "form-action": [SELF],
        "base-uri": [NONE],
        "frame-ancestors": [NONE],
    }
}

OWN_APPS = ["collective", "ballots", "results"]
INSTALLED_APPS = [
    *OWN_APPS,
    "collective.api",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]

REST_FRAMEWORK = {"DEFAULT_SCHEMA_CLASS": "collective.api.schema.AutoSchema"}
API_ENUM_NAMES = {
    "ImportStatus": "ballots.imports.api.STATUSES",
    "OutcomeStatus": "collective.api.schedules.STATUSES",
    "ResultStage": "results.models.CountStage",
    "RevisedSlotStatusEnum": "results.models.JobStatus.values",
    "ScheduleStage": "collective.api.models.SolveStage",
}
CREATE_DEMO = "results.demo.creating.create_demo"
FIRST_ORGANIZER_LINK = "ballots.team.accounts.actions.first_organizer_link"

ROOT_URLCONF = "collective.urls"
WSGI_APPLICATION = "collective.wsgi.application"
FILE_UPLOAD_HANDLERS = ["collective.web.uploads.InMemory"]
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10 * MAX_JOBS  # some pages send several fields for each job
FORM_RENDERER = "collective.web.forms.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "collective.web.context.site",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "ballots.presentation.wording",
            ],
            "libraries": {
                "fragments": "collective.web.fragments",
                "presentation": "ballots.presentation.tags",
                "result_words": "results.dashboard.tags",
            },
        },
    }
]

STATIC_URL = "/static/"
STATIC_ROOT = data_folder.prepare(DATA_DIR / "static")
STATICFILES_DIRS = [ASSETS / "static"]
STATICFILES_FINDERS = [
    "django.contrib.staticfiles.finders.FileSystemFinder",
    "django.contrib.staticfiles.finders.AppDirectoriesFinder",
    "collective.web.static_files.PlotlyFinder",
]
STORAGES = {"staticfiles": {"BACKEND": "collective.web.static_files.Storage"}}
WHITENOISE_USE_FINDERS = True

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
_database = environment.database("DATABASE_URL") or {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": DATA_DIR / "collective.sqlite3",
}
DATABASES: dict[str, Any] = {"default": _database | {"CONN_MAX_AGE": None, "CONN_HEALTH_CHECKS": True}}
QUEUE_STORAGE: dict[str, Any] = {"create_tables": False}
if _database["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["ENGINE"] = "collective.operations.sqlite3"
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 20,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA secure_delete=ON",
    } | _database.get("OPTIONS", {})
    QUEUE_STORAGE |= {
        "storage_class": "huey.storage.SqliteStorage",
        "filename": str(DATA_DIR / "queue.sqlite3"),
        "fsync": False,
    }
else:
    # Without these, a server that has vanished keeps a request waiting for a quarter of an hour.
    _patience = {
        "connect_timeout": 5,
        "tcp_user_timeout": 15_000,
        "keepalives_idle": 10,
        "keepalives_interval": 5,
    }
    # Nothing may outlast a transaction on the server, where PgBouncer could give it to another client.
    _options = _patience | _database["OPTIONS"] | {"prepare_threshold": None}
    DATABASES["default"] |= {"OPTIONS": _options, "DISABLE_SERVER_SIDE_CURSORS": True}
    QUEUE_STORAGE |= _options | {
        "storage_class": "huey.storage.PostgresStorage",
        "blocking": False,
        "dbname": _database["NAME"],
        **{part.lower(): _database[part] or None for part in ("USER", "PASSWORD", "HOST", "PORT")},
    }

MAIL_FOLDER = None if environment.text("EMAIL_URL") else DATA_DIR / "mail"
if MAIL_FOLDER:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = MAIL_FOLDER
else:
    globals().update(environment.mail_server("EMAIL_URL"))
EMAIL_TIMEOUT = 20
MAILS_PER_HOUR = environment.number("COLLECTIVE_MAILS_PER_HOUR", 0, least=0, most=10_000_000)
_MAIL_DOMAIN = environment.host_of(PUBLIC_URL) or "localhost"
DEFAULT_FROM_EMAIL = environment.sender("COLLECTIVE_MAIL_FROM") or f"collective@{_MAIL_DOMAIN}"

LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "organize"
LOGOUT_REDIRECT_URL = "home"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 24 * 3600
AXES_FAILURE_LIMIT = 8
AXES_COOLOFF_TIME = timedelta(minutes=15)
# One account from one network: a colleague's typing mistakes lock no one else out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
AXES_SENSITIVE_PARAMETERS = ["username", "ip_address", "next"]  # `next` can be an invitation
AXES_CLIENT_IP_CALLABLE = "collective.web.network.client_ip"
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_VERBOSE = False

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("fr", "Français"), ("es", "Español"), ("pl", "Polski")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [ASSETS / "locale"]
TIME_ZONE = "UTC"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "collective.operations.logs.Formatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    # Their warnings name paths and people, and an invitation's path is a secret.
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "axes": {"level": "ERROR"},
        "huey": {"level": "ERROR"},
    },
}

"""One machine by default; a team's servers through the variables in docs/deployment.md."""

from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path

import environ
import psutil
from tzlocal import get_localzone_name

from . import __version__
from .home import find_home, secret_key

env = environ.Env()

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the templates and static files inside the package; a checkout, beside it.
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent
MIZAN_HOME = find_home()

SECRET_KEY = env.str("MIZAN_SECRET_KEY", "") or secret_key(MIZAN_HOME)
DEBUG = env.bool("MIZAN_DEBUG", False)
ALLOWED_HOSTS = env.list("MIZAN_ALLOWED_HOSTS", default=["127.0.0.1", "localhost", "[::1]"])
if env.bool("MIZAN_HTTPS", False):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

MIZAN_CURRENCY = env.str("MIZAN_CURRENCY", "MAD")
MIZAN_TIME_LIMIT_SECONDS = env.float("MIZAN_TIME_LIMIT_SECONDS", 3600)
MIZAN_MEMORY_LIMIT_MB = env.int("MIZAN_MEMORY_LIMIT_MB", psutil.virtual_memory().total // 2**21)
MIZAN_STALE_SECONDS = env.float("MIZAN_STALE_SECONDS", 20)
MIZAN_ALIVE_FILE = env.str("MIZAN_ALIVE_FILE", "")

INSTALLED_APPS = [
    "actuarial_site.accounts",
    "actuarial_site.jobs",
    "actuarial_site.datasets",
    "actuarial_site.runs",
    "actuarial_site.closing",
    "actuarial_site.operations",
    "actuarial_site.dashboards",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_filters",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "actuarial_site.operations.health.health",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "actuarial_site.operations.logs.log_requests",
    "actuarial_site.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "actuarial_site.middleware.LoginRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "actuarial_site.error_pages.InputErrors",
    "axes.middleware.AxesMiddleware",
]
CSRF_FAILURE_VIEW = "actuarial_site.error_pages.expired_form"
ROOT_URLCONF = "actuarial_site.urls"
WSGI_APPLICATION = "actuarial_site.wsgi.application"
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
                "actuarial_site.accounts.access.rights",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "actuarial_site.dashboards.templatetags.mizan",
            ],
        },
    }
]

if env.str("DATABASE_URL", ""):
    DATABASES = {
        "default": env.db("DATABASE_URL") | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
    }
else:
    DATABASES = {
        "default": {"ENGINE": "django.db.backends.sqlite3", "NAME": MIZAN_HOME / "mizan.sqlite3"}
    }
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # Without IMMEDIATE, a transaction that reads and then writes fails at once on a busy file.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

BROKER_FILE = None if env.str("REDIS_URL", "") else MIZAN_HOME / "broker.sqlite3"
CELERY_BROKER_URL = f"sqla+sqlite:///{BROKER_FILE}" if BROKER_FILE else env.str("REDIS_URL")
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {} if BROKER_FILE else {"socket_connect_timeout": 2, "socket_timeout": 5}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = "mizan"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1

MEDIA_ROOT = MIZAN_HOME / "files"
if BUCKET := env.str("MIZAN_S3_BUCKET", ""):
    STORAGES = {
        "default": {
            "BACKEND": "storages.backends.s3.S3Storage",
            "OPTIONS": {
                "bucket_name": BUCKET,
                "endpoint_url": env.str("MIZAN_S3_ENDPOINT", "") or None,
                # Past this, a file that is being read waits on disk rather than in memory.
                "max_memory_size": 2**24,
            },
        },
        "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
    }
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
STATIC_URL = "static/"
PLOTLY = Path(find_spec("plotly").origin).parent  # type: ignore[union-attr, arg-type]
STATICFILES_DIRS = [ASSETS / "static", ("plotly", PLOTLY / "package_data")]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0 if DEBUG else 3600

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
AXES_FAILURE_LIMIT = 8
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "registration/locked.html"
AXES_RESET_ON_SUCCESS = True

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("fr", "Français")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [PACKAGE / "locale"]
TIME_ZONE = env.str("MIZAN_TIME_ZONE", "") or get_localzone_name() or "UTC"
USE_TZ = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "actuarial_site.accounts.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["actuarial_site.api.conventions.HasRole"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["actuarial_site.api.conventions.JSONParser"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "actuarial_site.api.conventions.Negotiation",
    "DEFAULT_FILTER_BACKENDS": ["actuarial_site.api.conventions.Filters"],
    "DEFAULT_PAGINATION_CLASS": "actuarial_site.api.conventions.Pages",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "actuarial_site.api.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Mizan API",
    "DESCRIPTION": "Upload datasets, launch runs and read their results. Rates are decimals.",
    "VERSION": __version__,
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    "POSTPROCESSING_HOOKS": ["actuarial_site.api.schema.add_shared_shapes"],
}

IS_LOG_JSON = env.str("MIZAN_LOG_FORMAT", "text") == "json"
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
        "json": {"()": "actuarial_site.operations.logs.JsonFormatter"},
    },
    "handlers": {
        "console": {
            "class": "logging.StreamHandler",
            "formatter": "json" if IS_LOG_JSON else "plain",
        }
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "mizan": {"level": "INFO" if IS_LOG_JSON else "WARNING"},
        "django": {"level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}

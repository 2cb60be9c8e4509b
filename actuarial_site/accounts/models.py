import hashlib
import secrets

from django.conf import settings
from django.contrib.auth.models import User
from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    VIEWER = "viewer", _("Viewer")
    ANALYST = "analyst", _("Analyst")
    REVIEWER = "reviewer", _("Reviewer")
    ADMINISTRATOR = "administrator", _("Administrator")


class Account(models.Model):
    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="account")
    role = models.CharField(_("role"), max_length=20, choices=Role)

    def __str__(self) -> str:
        return str(self.user)


class Action(models.TextChoices):
    UPLOAD = "upload", _("File upload")
    READ_AGAIN = "read_again", _("New reading")
    LAUNCH = "launch", _("Launch of a run")
    DOWNLOAD = "download", _("Download")
    SIGN_OFF = "sign_off", _("Sign-off")
    WITHDRAW = "withdraw", _("Withdrawal of a sign-off")
    VERIFY = "verify", _("Verification")
    ROLL_FORWARD = "roll_forward", _("Roll forward")
    CANCEL = "cancel", _("Cancellation")
    CREATE = "create", _("Creation")
    CHANGE = "change", _("Modification")
    DELETE = "delete", _("Deletion")


class AuditEntry(models.Model):
    at = models.DateTimeField(_("when"), auto_now_add=True)
    username = models.CharField(_("user"), max_length=150)
    action = models.CharField(_("action"), max_length=20, choices=Action)
    subject = models.CharField(_("subject"), max_length=50)
    name = models.CharField(_("name"), max_length=200)
    study = models.CharField(_("study"), max_length=200, blank=True)
    detail = models.TextField(_("detail"), blank=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("audit entry")
        verbose_name_plural = _("audit log")

    def __str__(self) -> str:
        return f"{self.username}: {self.action} {self.subject}"


class Token(models.Model):
    """Only a digest is stored. The secret is random, so a fast hash is enough."""

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="tokens", verbose_name=_("user")
    )
    digest = models.CharField(max_length=64, unique=True, editable=False)
    prefix = models.CharField(_("first characters"), max_length=6, editable=False)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return f"{self.prefix}…"

    @classmethod
    def issue(cls, user: User) -> str:
        """Return the secret, which cannot be read again."""
        secret = secrets.token_hex(24)
        cls.objects.create(user=user, digest=digest_of(secret), prefix=secret[:6])
        return secret


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()

"""Cancelling and deleting, for the pages and the API alike."""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from actuarial_site.accounts import audit
from actuarial_site.accounts.access import Anyone
from actuarial_site.accounts.models import Action

from . import life_cycle
from .models import Job


def _check(job: Job, user: Anyone) -> None:
    if not job.can_be_managed_by(user):
        raise PermissionDenied(_("Only its author or an administrator may do this."))


def cancel(job: Job, user: Anyone) -> bool:
    _check(job, user)
    if stopped := life_cycle.cancel(job, user.get_username()):
        audit.record(user, Action.CANCEL, job)
    return stopped


def delete(job: Job, user: Anyone) -> None:
    """Raises `ProtectedError` if it is signed off, or if another run rests on it."""
    _check(job, user)
    with transaction.atomic():
        audit.record(user, Action.DELETE, job)
        job.delete()


def still_needed() -> str:
    return _("It cannot be deleted while it is signed off, or while a run depends on it.")

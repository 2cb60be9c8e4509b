"""Sign a run off, withdraw that, and have it verified."""

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext

from actuarial_site.accounts import audit
from actuarial_site.accounts.access import has_role, require
from actuarial_site.accounts.models import Action, Role
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.datasets.models import Dataset
from actuarial_site.jobs import life_cycle
from actuarial_site.jobs.models import ACTIVE, State
from actuarial_site.runs.lineage import lineage_of
from actuarial_site.runs.models import Run

from .models import SignOff, Verification

MAX_COMMENT = 1000


def _checked(comment: str) -> str:
    if not 0 < len(comment.strip()) <= MAX_COMMENT:
        template = _("Give a comment, of {most:,} characters at most.")
        raise InputError("invalid_comment", template, most=MAX_COMMENT).at("comment")
    return comment.strip()


def _check_succeeded(run: Run) -> None:
    if run.state != State.SUCCEEDED:
        raise InputError("no_result", _("This run has no result."))


def sign_off(run: Run, reviewer: User, comment: str) -> SignOff:
    require(reviewer, Role.REVIEWER)
    if run.author_id == reviewer.pk:
        raise PermissionDenied(gettext("A run is signed off by someone other than its author."))
    _check_succeeded(run)
    with transaction.atomic():
        fields = {"reviewer": reviewer, "comment": _checked(comment)}
        signed, is_new = SignOff.objects.get_or_create(run=run, defaults=fields)
        if not is_new:
            template = _("{user} has signed this run off already.")
            raise InputError("already_signed_off", template, user=signed.reviewer.username)
        links = lineage_of(run)
        signed.runs.set(link.run for link in links if link.run)
        signed.datasets.set(link.dataset for link in links if link.dataset)
        audit.record(reviewer, Action.SIGN_OFF, run, signed.comment)
    return signed


def may_withdraw(signed: SignOff, user: User) -> bool:
    is_own = signed.reviewer_id == user.pk and has_role(user, Role.REVIEWER)
    return is_own or has_role(user, Role.ADMINISTRATOR)


def withdraw(run: Run, user: User, comment: str) -> None:
    require(user, Role.REVIEWER)
    with transaction.atomic():
        signed = SignOff.objects.select_for_update().filter(run=run).first()
        if signed is None:
            raise InputError("not_signed_off", _("This run is not signed off."))
        if not may_withdraw(signed, user):
            raise PermissionDenied(
                gettext("Only its reviewer or an administrator may withdraw a sign-off.")
            )
        audit.record(user, Action.WITHDRAW, run, _checked(comment))
        signed.delete()


def verify(run: Run, user: User) -> Verification:
    _check_succeeded(run)
    with transaction.atomic():
        if under_way := run.verifications.filter(state__in=ACTIVE).first():
            return under_way
        verification = Verification.objects.create(run=run, name=run.name, author=user)
        audit.record(user, Action.VERIFY, run)
        life_cycle.enqueue(verification)
    return verification


def locking_run(job: Run | Dataset) -> int | None:
    """The id of a signed-off run that rests on it, however far up the chain."""
    return job.locks.values_list("run", flat=True).last()

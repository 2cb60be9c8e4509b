"""The rules on a study's settings, for the pages, the admin and the API alike."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.utils.translation import gettext

from actuarial_site.accounts import audit
from actuarial_site.accounts.models import Action
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _

from .models import GENERAL, Study


def check_manages(study: Study, user: User) -> None:
    if not study.can_be_managed_by(user):
        raise PermissionDenied(gettext("Only its author or an administrator may do this."))


def check_settings(study: Study, wanted: Mapping[str, Any]) -> None:
    """`study` is as it is stored."""
    if wanted.get("restricted", study.restricted) and wanted.get("name", study.name) == GENERAL:
        template = _("The general study stays open, as it takes what is given no other.")
        raise InputError("general_study", template).at("restricted")
    if study.pk is None:
        return
    holds_work = study.datasets.exists() or study.runs.exists()
    if wanted.get("currency", study.currency) != study.currency and holds_work:
        template = _("The currency cannot change once the study holds datasets or runs.")
        raise InputError("currency_in_use", template).at("currency")
    resting = Q(inputs__dataset__study=study) | Q(fed_by__study=study)
    outside = study.runs.model.objects.filter(resting).exclude(study=study).first()
    if wanted.get("restricted") and not study.restricted and outside:
        template = _("It cannot be restricted while run #{id}, in another study, rests on it.")
        raise InputError("used_elsewhere", template, id=outside.pk).at("restricted")


def note_saved(study: Study, user: User, is_new: bool) -> None:
    """Its author stays a member, so that nobody locks themselves out."""
    if study.owner:
        study.members.add(study.owner)
    audit.record(user, Action.CREATE if is_new else Action.CHANGE, study, access_of(study))


def access_of(study: Study) -> str:
    members = ",".join(study.members.values_list("username", flat=True))
    return f"restricted={study.restricted} members={members}"

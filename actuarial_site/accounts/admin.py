from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.forms import AdminUserCreationForm, UserChangeForm
from django.contrib.auth.models import Group, User
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext_lazy as _

from actuarial_site.dashboards.csv_export import FRENCH, csv_response

from .access import give_role, role_of
from .audit import AuditedAdmin
from .models import AuditEntry, Role, Token

ROLES_HELP = _(
    "A viewer reads results, but no row-level data. An analyst also uploads and launches. "
    "A reviewer also signs off. An administrator also manages users and regimes."
)

admin.site.unregister([Group, User])


class RoleForm(forms.ModelForm):
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, help_text=ROLES_HELP)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["role"] = role_of(self.instance)

    def clean(self) -> Any:
        given = super().clean() or {}
        stays = given.get("role") == Role.ADMINISTRATOR and given.get("is_active", True)
        others = User.objects.filter(is_superuser=True, is_active=True).exclude(pk=self.instance.pk)
        if self.instance.is_superuser and not stays and not others.exists():
            raise forms.ValidationError(_("This is the last administrator. Name another first."))
        return given


class NewUserForm(RoleForm, AdminUserCreationForm):
    pass


class UserForm(RoleForm, UserChangeForm):
    pass


@admin.register(User)
class PeopleAdmin(AuditedAdmin, UserAdmin):
    form, add_form = UserForm, NewUserForm
    list_display = ("username", "role", "email", "is_active", "last_login")
    list_filter = ("is_active",)
    list_select_related = ("account",)
    add_fieldsets = ((None, {"fields": ("username", "role", "password1", "password2")}),)
    fieldsets = (
        (None, {"fields": ("username", "password", "role", "is_active")}),
        (_("Person"), {"fields": ("first_name", "last_name", "email")}),
    )

    @admin.display(description=_("Role"))
    def role(self, user: User) -> str:
        return str(role_of(user).label)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        give_role(obj, Role(form.cleaned_data["role"]))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Runs and sign-offs name their people. Whoever leaves is made inactive."""
        return False

    def audit_detail(self, obj: Any) -> str:
        return f"role={role_of(obj)} active={obj.is_active}"


@admin.register(Token)
class TokenAdmin(AuditedAdmin):
    list_display = readonly_fields = ("prefix", "user", "created_at")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False


@admin.register(AuditEntry)
class AuditAdmin(admin.ModelAdmin):
    list_display = ("at", "username", "action", "subject", "name", "study", "detail")
    list_filter = ("action", "at")
    search_fields = ("username", "subject", "name", "study")
    actions = ("export",)

    @admin.action(description=_("Download as CSV"), permissions=["view"])
    def export(self, request: HttpRequest, entries: Any) -> HttpResponseBase:
        rows = entries.values_list(*self.list_display).iterator()
        lines = ((at.isoformat(timespec="seconds"), *rest) for at, *rest in rows)
        return csv_response("audit-log", self.list_display, lines, FRENCH)

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_change_permission = has_delete_permission = has_add_permission

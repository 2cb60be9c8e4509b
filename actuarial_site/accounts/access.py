"""Who may do what. Each role may do all that the ones before it may."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeAlias, TypeVar, cast

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser, User
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext as _

from .models import Account, Role

Anyone: TypeAlias = AbstractBaseUser | AnonymousUser
View = TypeVar("View", bound=Callable[..., Any])


def user_of(request: HttpRequest) -> User:
    """Every page and route is behind a login, so the user is never anonymous."""
    return cast(User, request.user)


def role_of(user: Anyone) -> Role:
    """Django's superusers are the administrators. Whoever was given no role is a viewer."""
    if getattr(user, "is_superuser", False):
        return Role.ADMINISTRATOR
    account = getattr(user, "account", None)
    return Role(account.role) if account else Role.VIEWER


def give_role(user: User, role: Role) -> None:
    user.is_staff = user.is_superuser = role == Role.ADMINISTRATOR
    user.save()
    # An administrator who loses the flag by another route must not keep the role.
    stored = Role.REVIEWER if user.is_superuser else role
    user.account = Account.objects.update_or_create(user=user, defaults={"role": stored})[0]


def has_role(user: Anyone, role: Role) -> bool:
    return list(Role).index(role_of(user)) >= list(Role).index(role)


def sees_rows(user: Anyone) -> bool:
    """Whether they may see persons, policies and claims, in files, messages and results."""
    return has_role(user, Role.ANALYST)


def require(user: Anyone, role: Role) -> None:
    if not has_role(user, role):
        raise PermissionDenied(
            _('This needs the role "%(needed)s", and yours is "%(own)s". Ask an administrator.')
            % {"needed": role.label, "own": role_of(user).label}
        )


def requires(role: Role) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            require(request.user, role)
            return view(request, *args, **kwargs)

        return cast(View, checked)

    return decorate


def open_to(user: Anyone, study: str = "") -> Q:
    """The condition on the study at this path, such as `run__study__`."""
    if has_role(user, Role.ADMINISTRATOR):
        return Q()
    own = user.studies.values("pk") if isinstance(user, User) else []
    return Q(**{f"{study}restricted": False}) | Q(**{f"{study}pk__in": own})


def rights(request: HttpRequest) -> dict[str, Any]:
    """For templates: `{% if may.analyst %}`."""
    return {"may": SimpleLazyObject(lambda: {r.value: has_role(request.user, r) for r in Role})}

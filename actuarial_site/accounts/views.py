from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from . import audit
from .access import role_of, user_of
from .models import Action, Token, digest_of


@never_cache
def account(request: HttpRequest) -> HttpResponse:
    user, action = user_of(request), request.POST.get("action")
    form = PasswordChangeForm(user, request.POST if action == "password" else None)
    form.fields["old_password"].widget.attrs.pop("autofocus")
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, _("Your password is changed."))
        return redirect("account")
    secret = Token.issue(user) if action == "token" else ""
    if secret:
        audit.record(user, Action.CREATE, user.tokens.get(digest=digest_of(secret)))
    context = {"form": form, "secret": secret, "tokens": user.tokens.all(), "role": role_of(user)}
    return render(request, "accounts/account.html", context)


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    for token in user_of(request).tokens.filter(pk=pk):
        audit.record(request.user, Action.DELETE, token)
        token.delete()
    messages.success(request, _("The token is revoked."))
    return redirect("account")

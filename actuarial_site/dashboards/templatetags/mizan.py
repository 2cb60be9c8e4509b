"""Tags and filters that every template can use."""

from datetime import datetime
from typing import Any

from django import template
from django.templatetags.static import static
from django.utils.formats import date_format
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext

from actuarial_site import __version__
from actuarial_site.core.results import Unit
from actuarial_site.dashboards import formats

register = template.Library()
register.filter("say", formats.say)
register.filter("figure", formats.show_figure)


@register.simple_tag
def asset(path: str) -> str:
    """With the version, so that no browser keeps a script from before an upgrade."""
    return f"{static(path)}?v={__version__}"


@register.simple_tag
def version() -> str:
    return __version__


@register.simple_tag
def icon(name: str) -> SafeString:
    markup = '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>'
    return format_html(markup, asset("mizan/icons.svg"), name)


@register.filter
def number(value: Any, decimals: int = 0) -> str:
    if value is None:
        return formats.MISSING
    return formats.number_formatter(Unit.NUMBER, decimals)(value)


@register.filter(expects_localtime=True)
def moment(when: datetime | None) -> str:
    # Translators: a date format of Django's.
    return date_format(when, gettext("j M Y, H:i")) if when else ""


@register.filter
def within(path: str, section: str) -> bool:
    return path == section or (section != "/" and path.startswith(section))


@register.filter
def managed_by(subject: Any, user: Any) -> bool:
    return bool(subject.can_be_managed_by(user))

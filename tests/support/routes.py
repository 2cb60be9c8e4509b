"""Every route of the site, with `*` for each of its variables."""

import re

from django.urls import URLResolver, get_resolver


def all_routes(patterns=None, prefix=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + re.sub(r"\(\?P<\w+>.*?\)|<[\w:]+>", "*", str(each.pattern)).strip("^$")
        if isinstance(each, URLResolver):
            yield from all_routes(each.url_patterns, route)
        else:
            yield route

"""Send a page's form as a browser would."""

from html.parser import HTMLParser


class _Fields(HTMLParser):
    def __init__(self, wanted):
        super().__init__()
        self.wanted, self.form, self.select, self.values = wanted, None, None, {}

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        belongs = self.wanted in (None, found.get("form", self.form))
        is_sent = found.get("type") not in ("checkbox", "radio") or "checked" in found
        if tag == "form":
            self.form = found.get("id")
        elif tag == "select":
            self.select = found["name"] if belongs else None
        elif tag == "option" and self.select:
            if "selected" in found or self.select not in self.values:
                self.values[self.select] = [found["value"]]
        elif tag == "input" and belongs and is_sent and "name" in found:
            default = "on" if found.get("type") == "checkbox" else ""
            self.values.setdefault(found["name"], []).append(found.get("value", default))

    def handle_endtag(self, tag):
        if tag == "select":
            self.select = None


def fields_of(response, form=None):
    """What the form with this id would send if it were left as it is."""
    parser = _Fields(form)
    parser.feed(response.text)
    return parser.values


def submit(pages, address, **changes):
    return pages.post(address.partition("?")[0], fields_of(pages.get(address)) | changes)

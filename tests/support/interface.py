"""The public interface, one fact to a line."""

import json

from django.core.management import get_commands, load_command_class
from drf_spectacular.generators import SchemaGenerator
from routes import all_routes

from actuarial_site.core import registry
from actuarial_site.engine.command import make_parser
from actuarial_site.runs.form.shapes import Control, shapes_of

NESTED = (Control.GROUP, Control.ROWS, Control.KEYED_ROWS)


def routes():
    yield from (f"page /{each}" for each in all_routes() if not each.startswith(("admin/", "api/")))
    document = SchemaGenerator().get_schema(public=True)
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            yield f"route {method.upper()} {path}"
            for each in operation.get("parameters", ()):
                if each["in"] != "path":
                    yield f"route {method.upper()} {path} {each['in']} {each['name']}"
    for name, schema in document["components"]["schemas"].items():
        if ".params" not in name:
            yield from (f"field {name} {field}" for field in schema.get("properties", ()))


def commands():
    parsers = {"compute": make_parser()}
    for name, app in get_commands().items():
        if app.startswith("actuarial_site"):
            parsers[name] = load_command_class(app, name).create_parser("mizan", name)
    usual = {
        each.dest
        for each in load_command_class("django.core", "diffsettings").create_parser("", "")._actions
    }
    for name, parser in parsers.items():
        yield f"command {name}"
        for action in parser._actions:
            if action.dest not in usual | {"skip_checks"}:
                yield f"command {name} {(action.option_strings or [action.dest])[0]}"


def parameters(model, path):
    for shape in shapes_of(model):
        name, is_nested = f"{path}{shape.name}", shape.control in NESTED and not shape.pairs
        if shape.info.is_required():
            yield f"parameter {name}"
        else:
            # A group's defaults are those of its parameters, which have their own lines.
            default = {} if shape.control is Control.GROUP and shape.default else shape.default
            yield from (f"parameter {name}", f"parameter {name} = {json.dumps(default)}")
        yield from (f"parameter {name} takes {each}" for each in shape.literals)
        if is_nested:
            yield from parameters(shape.item, f"{name}.")


def declarations():
    for kind in registry.kinds().values():
        for column in kind.columns:
            yield f"kind {kind.key} {column.name} {column.type}"
            yield from (f"kind {kind.key} {column.name} takes {code}" for code in column.codes)
    for key, analysis in registry.analyses().items():
        if analysis.field in registry.BUILT_IN_FIELDS:
            yield from (f"slot {key} {slot.name} {slot.kind}" for slot in analysis.slots)
            yield from parameters(analysis.params, f"{key} ")
    for key, family in registry.set_families().items():
        if not family.model.__module__.startswith("probe"):
            yield from (f"set {key} {name}" for name in family.built_in())


def results(runs):
    for run in runs:
        yield from (f"figure {run.analysis} {key}" for key in run.result.figures)
        for table in run.summary["tables"]:
            names = (each["name"] for each in table["columns"])
            yield from (f"table {run.analysis} {table['name']} {name}" for name in names)


def interface(runs):
    return {*routes(), *commands(), *declarations(), *results(runs)}

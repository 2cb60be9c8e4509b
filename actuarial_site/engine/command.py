"""`mizan compute`: the site's intake and engine, from files to JSON."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from actuarial_site import intake
from actuarial_site.core import registry
from actuarial_site.core.analysis import no_progress
from actuarial_site.core.documents import publish
from actuarial_site.core.errors import InputError, Problem
from actuarial_site.core.kinds import Kind
from actuarial_site.core.languages import LANGUAGES, translator
from actuarial_site.core.messages import Message, _
from actuarial_site.core.results import Result
from actuarial_site.core.set_values import with_set_values
from actuarial_site.core.validation import check_slots, parse_json, validate

from .computation import Source, compute

REFUSED = 2


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mizan compute", description="Run an analysis and print its result as JSON."
    )
    parser.add_argument("analysis", help=", ".join(registry.analyses()))
    parser.add_argument("--input", action="extend", nargs="+", default=[], metavar="SLOT=FILE")
    parser.add_argument("--params", default="{}", metavar="JSON_OR_FILE")
    parser.add_argument(
        "--mapping",
        action="append",
        default=[],
        metavar="SLOT=JSON_OR_FILE",
        help="how to read an input: its sheet, columns, formats...",
    )
    parser.add_argument("--language", choices=LANGUAGES, default="en", help="of the messages")
    return parser


def main(arguments: Sequence[str]) -> int:
    options = make_parser().parse_args(arguments)
    translate = translator(options.language)
    try:
        document = publish(_result(options), translate)
    except InputError as error:
        for problem in error.problems:
            print(problem.message.render(translate), file=sys.stderr)
        return REFUSED
    print(json.dumps(document, allow_nan=False))
    return 0


def _result(options: argparse.Namespace) -> Result:
    analysis = registry.analysis(options.analysis)
    files = _by_slot(options.input, "--input", [slot.name for slot in analysis.slots if slot.many])
    mappings = {slot: given[0] for slot, given in _by_slot(options.mapping, "--mapping").items()}
    check_slots(analysis, files)
    if stray := mappings.keys() - files.keys():
        template = _('--mapping names "{slot}", which is not one of the inputs given.')
        raise InputError("unknown_input", template, slot=min(stray))
    params = with_set_values(validate(analysis.params, _json_or_file(options.params, "params")))
    with TemporaryDirectory(prefix="mizan-") as scratch:
        sources = {
            slot.name: [
                _read(
                    Path(file),
                    registry.kind(slot.kind),
                    mappings.get(slot.name),
                    Path(scratch, f"{slot.name}-{position}"),
                )
                for position, file in enumerate(files[slot.name])
            ]
            for slot in analysis.slots
            if slot.name in files
        }
        return compute(analysis, sources, params, no_progress)


def _by_slot(pairs: list[str], flag: str, many: Sequence[str] = ()) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for pair in pairs:
        slot, _equals, value = pair.partition("=")
        if not value:
            template = _('{flag} takes SLOT=VALUE, not "{given}".')
            raise InputError("invalid_flag", template, flag=flag, given=pair)
        if slot in values and (slot not in many or value in values[slot]):
            raise InputError(
                "invalid_flag", _('{flag} gives "{slot}" twice.'), flag=flag, slot=slot
            )
        values.setdefault(slot, []).append(value)
    return values


def _json_or_file(given: str, where: str) -> Any:
    if given.lstrip().startswith(("{", "[")):
        return parse_json(given, where)
    try:
        content = Path(given).read_bytes()
        return parse_json(content.decode(json.detect_encoding(content)), where)
    except (OSError, UnicodeError):
        template = _(
            '--{name} is neither a JSON object nor a UTF-8 file that can be read: "{given}".'
        )
        raise InputError("unreadable_file", template, name=where, given=given) from None


def _read(path: Path, kind: Kind, mapping: str | None, folder: Path) -> Source:
    settings = None
    if mapping is not None:
        settings = validate(intake.Mapping, _json_or_file(mapping, "mapping"), "mapping")
    try:
        path.open("rb").close()
    except OSError as error:
        template = _('The file "{path}" cannot be opened: {cause}.')
        raise InputError(
            "unreadable_file", template, path=str(path), cause=error.strerror
        ) from None
    folder.mkdir()
    reading = intake.read(path, kind, folder, settings)
    if reading.state == "ready" and reading.report:
        return Source(path.name, folder / intake.TYPED_FILE, reading.report.warnings)
    messages = [
        Message(
            each.message.code, _("{dataset}: {warning}"), dataset=path.name, warning=each.message
        )
        for each in reading.questions
    ]
    if asked := sorted({each.setting for each in reading.questions} - {""}):
        template = _("Mend the file, or give --mapping SLOT=JSON with: {settings}.")
        messages.append(Message("needs_mapping", template, settings=", ".join(asked)))
    raise InputError.of(Problem(message) for message in messages)

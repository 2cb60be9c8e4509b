"""Store a small study with this version, as a backup that later versions must keep opening.

    python tests/support/stored_study.py tests/data/stored/VERSION.zip

It holds every example, a copy of each family's first set, a sign-off and a verification, in
restricted studies. Long files are thinned, so its figures mean nothing.
"""

import os
import sys
import tempfile
import zlib
from dataclasses import replace
from pathlib import Path

import django

MAX_LINES, ONE_IN = 800, 12


def shortened(source):
    from actuarial_site.core.analysis import ExampleFile

    if isinstance(source, tuple):
        return tuple(map(shortened, source))
    if not isinstance(source, ExampleFile):
        return source
    header, *lines = source.content().splitlines(keepends=True)
    if not header.split(b",")[0].endswith(b"_id"):
        lines = lines[:MAX_LINES]
    elif len(lines) > 100:
        lines = [each for each in lines if zlib.crc32(each.split(b",")[0]) % ONE_IN == 0]
    return replace(source, content=lambda: b"".join([header, *lines]))


def main(path):
    from django.contrib.auth.models import User
    from django.core.management import call_command
    from jobs import drain

    from actuarial_site.accounts.access import give_role
    from actuarial_site.accounts.models import Role
    from actuarial_site.closing import approval
    from actuarial_site.core import registry
    from actuarial_site.datasets.models import Study
    from actuarial_site.runs import demo
    from actuarial_site.runs.models import Run, StoredSet

    call_command("migrate", verbosity=0)
    people = {
        role: User.objects.create_user(role.value) for role in Role if role != "administrator"
    }
    for role, user in people.items():
        give_role(user, role)
    examples = [
        replace(each, inputs={slot: shortened(given) for slot, given in each.inputs.items()})
        for each in registry.examples()
    ]
    registry.examples = lambda: examples
    demo.load(people[Role.ANALYST], drain)
    for family in registry.set_families().values():
        values = next(iter(family.built_in().values())).model_dump(mode="json")
        StoredSet.objects.create(family=family.key, key="copy", values=values)
    run = Run.objects.filter(analysis="solvency.capital").first()
    approval.sign_off(run, people[Role.REVIEWER], "Checked.")
    approval.verify(run, people[Role.REVIEWER])
    drain()
    Study.objects.update(restricted=True)
    for study in Study.objects.all():
        study.members.set(people.values())
    for each in Run.objects.all():
        print(each.state, each.analysis, *each.problem_messages)
    call_command("backup", path)


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"MIZAN_HOME": home, "DJANGO_SETTINGS_MODULE": "actuarial_site.settings"}
        django.setup()
        main(Path(sys.argv[1]))

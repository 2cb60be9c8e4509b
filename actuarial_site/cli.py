"""The `mizan` command."""

import os
import sys

from . import __version__

USAGE = """\
usage: mizan COMMAND [--help]

  serve [--port N] [--demo]    start the site and its workers
  compute ANALYSIS --input SLOT=FILE [--params JSON_OR_FILE]
                               run an analysis with no database, and print its result
  token USER                   print a new API token
  worker                       start one more worker
  sweep                        recover the jobs of lost workers, for ever
  backup FILE, restore FILE    save or bring back the database and the files
  changepassword USER          set a user's password
  help                         list every command, Django's included"""


def main() -> None:
    arguments = sys.argv[1:]
    if arguments in ([], ["-h"], ["--help"]):
        print(USAGE)
    elif arguments == ["--version"]:
        print(__version__)
    elif arguments[0] == "compute":
        # Django is left out: it would be slower to start, and would write to MIZAN_HOME.
        from .engine import command

        sys.exit(command.main(arguments[1:]))
    else:
        from django.core.management import execute_from_command_line

        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "actuarial_site.settings")
        execute_from_command_line(["mizan", *arguments])

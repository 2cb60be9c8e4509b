from django.db import connection

from actuarial_site.runs.models import Run, RunInput, RunTable


def copy_run(run, times, study=None):
    """Stored again as it is. In SQL, since decoding and encoding its tables would take long."""
    with connection.cursor() as cursor:

        def copy(model, where, changed, value):
            names = [
                f'"{each.column}"' for each in model._meta.concrete_fields if not each.primary_key
            ]
            values = ["%s" if name == f'"{changed}"' else name for name in names]
            table = model._meta.db_table
            cursor.execute(
                f"INSERT INTO {table} ({', '.join(names)}) SELECT {', '.join(values)} "
                f"FROM {table} WHERE {where} = %s ORDER BY id RETURNING id",
                [value, run.pk],
            )
            return cursor.fetchall()

        for _time in range(times):
            ((pk,),) = copy(Run, "id", "study_id", (study or run.study).pk)
            for model in (RunInput, RunTable):
                copy(model, "run_id", "run_id", pk)

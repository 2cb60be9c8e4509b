from actuarial_site.runs.models import Run, RunInput, RunTable


def copy_run(run, times, **changes):
    """Stored again as it is, without computing."""

    def twin(row, **others):
        fields = {each.attname: getattr(row, each.attname) for each in row._meta.concrete_fields}
        return type(row)(**fields | {"id": None} | others)

    copies = Run.objects.bulk_create([twin(run, **changes) for _ in range(times)], batch_size=50)
    for model, rows in ((RunInput, list(run.inputs.all())), (RunTable, list(run.tables.all()))):
        twins = [twin(row, run_id=copy.pk) for copy in copies for row in rows]
        model.objects.bulk_create(twins, batch_size=200)
    return copies

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("datasets", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("is_example", models.BooleanField(default=False)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("succeeded", "Succeeded"),
                            ("ready", "Ready"),
                            ("needs_mapping", "Needs your input"),
                            ("refused", "Refused"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="queued",
                        max_length=20,
                        verbose_name="state",
                    ),
                ),
                ("attempt", models.PositiveIntegerField(default=1, verbose_name="attempt")),
                ("recoveries", models.PositiveIntegerField(default=0, verbose_name="recoveries")),
                ("worker", models.CharField(blank=True, max_length=300, verbose_name="worker")),
                ("progress", models.FloatField(default=0, verbose_name="progress")),
                ("step", models.CharField(blank=True, max_length=200, verbose_name="step")),
                ("problems", models.JSONField(default=list, verbose_name="problems")),
                ("log", models.JSONField(default=list, verbose_name="log")),
                ("trace", models.TextField(blank=True, verbose_name="trace of the failure")),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="created"),
                ),
                ("started_at", models.DateTimeField(null=True, verbose_name="started")),
                ("finished_at", models.DateTimeField(null=True, verbose_name="finished")),
                (
                    "signalled_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, verbose_name="last signal"
                    ),
                ),
                (
                    "analysis",
                    models.CharField(db_index=True, max_length=100, verbose_name="analysis"),
                ),
                ("params", models.JSONField(verbose_name="parameters")),
                ("currency", models.CharField(max_length=3, verbose_name="currency")),
                (
                    "scale",
                    models.PositiveIntegerField(
                        choices=[(1, "Units"), (1000, "Thousands"), (1000000, "Millions")],
                        default=1,
                        verbose_name="amounts in",
                    ),
                ),
                ("version", models.CharField(max_length=30, verbose_name="Mizan version")),
                ("summary", models.JSONField(null=True)),
                ("opening", models.JSONField(null=True)),
                ("idempotency_key", models.CharField(blank=True, max_length=255)),
                ("request_digest", models.CharField(blank=True, max_length=64)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="author",
                    ),
                ),
                (
                    "copied_from",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="copies",
                        to="runs.run",
                    ),
                ),
                (
                    "fed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="fed_runs",
                        to="runs.run",
                    ),
                ),
                (
                    "study",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="runs",
                        to="datasets.study",
                        verbose_name="study",
                    ),
                ),
            ],
            options={
                "verbose_name": "run",
                "verbose_name_plural": "runs",
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="RunInput",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("slot", models.CharField(max_length=50)),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uses",
                        to="datasets.dataset",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="inputs",
                        to="runs.run",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="RunTable",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                ("kind", models.CharField(blank=True, db_index=True, max_length=50)),
                ("cells", models.JSONField(null=True)),
                ("file", models.FileField(upload_to="")),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tables",
                        to="runs.run",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="StoredSet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("family", models.CharField(max_length=50, verbose_name="family")),
                ("key", models.SlugField(verbose_name="key")),
                ("values", models.JSONField(verbose_name="values")),
                ("updated_at", models.DateTimeField(auto_now=True, verbose_name="updated")),
            ],
            options={
                "verbose_name": "regime or law",
                "verbose_name_plural": "regimes and laws",
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(fields=("family", "key"), name="one_set_by_key")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(
                condition=models.Q(("idempotency_key", ""), _negated=True),
                fields=("author", "idempotency_key"),
                name="one_run_by_key",
            ),
        ),
        migrations.AddConstraint(
            model_name="runinput",
            constraint=models.UniqueConstraint(
                fields=("run", "slot", "dataset"), name="once_in_a_slot"
            ),
        ),
        migrations.AddConstraint(
            model_name="runtable",
            constraint=models.UniqueConstraint(fields=("run", "name"), name="one_table_by_name"),
        ),
    ]

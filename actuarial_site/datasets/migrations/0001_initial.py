import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import actuarial_site.datasets.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="RememberedMapping",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=50, verbose_name="kind")),
                ("signature", models.CharField(max_length=128)),
                ("headers", models.JSONField(verbose_name="headers")),
                ("mapping", models.JSONField(verbose_name="mapping")),
                ("updated_at", models.DateTimeField(auto_now=True, verbose_name="updated")),
            ],
            options={
                "verbose_name": "remembered mapping",
                "verbose_name_plural": "remembered mappings",
            },
        ),
        migrations.CreateModel(
            name="Study",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                (
                    "currency",
                    models.CharField(
                        default=actuarial_site.datasets.models.default_currency,
                        help_text="It labels amounts. Nothing is converted.",
                        max_length=3,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z]{3}\\Z", "Give a code such as MAD or EUR."
                            )
                        ],
                        verbose_name="currency",
                    ),
                ),
                (
                    "description",
                    models.CharField(blank=True, max_length=500, verbose_name="description"),
                ),
                (
                    "restricted",
                    models.BooleanField(
                        default=False,
                        help_text="Others then see nothing of it. Administrators see every study.",
                        verbose_name="restricted to its members",
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
            ],
            options={
                "verbose_name": "study",
                "verbose_name_plural": "studies",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Dataset",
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
                ("kind", models.CharField(max_length=50, verbose_name="kind")),
                (
                    "scale",
                    models.PositiveIntegerField(
                        choices=[(1, "Units"), (1000, "Thousands"), (1000000, "Millions")],
                        default=1,
                        verbose_name="amounts in",
                    ),
                ),
                ("filename", models.CharField(max_length=255, verbose_name="file name")),
                ("size", models.PositiveBigIntegerField(verbose_name="size in bytes")),
                ("sha256", models.CharField(max_length=64, verbose_name="SHA-256")),
                ("mapping", models.JSONField(default=dict, verbose_name="mapping")),
                (
                    "language",
                    models.CharField(
                        default=actuarial_site.datasets.models.current_language, max_length=10
                    ),
                ),
                ("reading", models.JSONField(null=True, verbose_name="reading")),
                ("rows_kept", models.PositiveBigIntegerField(null=True, verbose_name="rows")),
                ("file", models.FileField(upload_to="", verbose_name="file")),
                ("typed_file", models.FileField(upload_to="")),
                ("rejected_file", models.FileField(upload_to="")),
                ("sample_file", models.FileField(upload_to="")),
                (
                    "source_table",
                    models.CharField(blank=True, max_length=100, verbose_name="source table"),
                ),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="author",
                    ),
                ),
            ],
            options={
                "verbose_name": "dataset",
                "verbose_name_plural": "datasets",
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
    ]

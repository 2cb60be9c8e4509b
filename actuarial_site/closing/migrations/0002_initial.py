import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("closing", "0001_initial"),
        ("datasets", "0001_initial"),
        ("runs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="rollforward",
            name="source",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="datasets.study"
            ),
        ),
        migrations.AddField(
            model_name="rollforward",
            name="target",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="roll_forwards",
                to="datasets.study",
            ),
        ),
        migrations.AddField(
            model_name="signoff",
            name="datasets",
            field=models.ManyToManyField(related_name="locks", to="datasets.dataset"),
        ),
        migrations.AddField(
            model_name="signoff",
            name="reviewer",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="signoff",
            name="run",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="sign_off", to="runs.run"
            ),
        ),
        migrations.AddField(
            model_name="signoff",
            name="runs",
            field=models.ManyToManyField(related_name="locks", to="runs.run"),
        ),
        migrations.AddField(
            model_name="step",
            name="roll",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="steps",
                to="closing.rollforward",
            ),
        ),
        migrations.AddField(
            model_name="step",
            name="run",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="roll_step",
                to="runs.run",
            ),
        ),
        migrations.AddField(
            model_name="step",
            name="source",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="+", to="runs.run"
            ),
        ),
        migrations.AddField(
            model_name="verification",
            name="author",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="author",
            ),
        ),
        migrations.AddField(
            model_name="verification",
            name="run",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="verifications",
                to="runs.run",
            ),
        ),
    ]

from typing import Any

from django.db import migrations, models

import ballots.models.fields


def keep_events_split(apps: Any, schema_editor: Any) -> None:
    """Until now every event went on after closing time, and its dates must stay."""
    apps.get_model("ballots", "Job").objects.filter(consultation__kind="events").update(splittable=True)


class Migration(migrations.Migration):
    dependencies = [
        ("ballots", "0002_attempts"),
    ]

    operations = [
        migrations.AddField(
            model_name="consultation",
            name="allowed_order",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="consultation",
            name="budget",
            field=models.PositiveBigIntegerField(blank=True, null=True, verbose_name="Yearly budget"),
        ),
        migrations.AddField(
            model_name="consultation",
            name="budget_starts",
            field=models.DateField(blank=True, null=True, verbose_name="First day of the budget"),
        ),
        migrations.AddField(
            model_name="consultation",
            name="changeover",
            field=models.PositiveSmallIntegerField(default=0, verbose_name="Changeover"),
        ),
        migrations.AddField(
            model_name="consultation",
            name="contact",
            field=models.CharField(blank=True, max_length=300, verbose_name="How to reach them"),
        ),
        migrations.AddField(
            model_name="consultation",
            name="crew_names",
            field=models.JSONField(blank=True, default=list, verbose_name="Names of the crews or rooms"),
        ),
        migrations.AddField(
            model_name="consultation",
            name="crews",
            field=models.PositiveSmallIntegerField(default=1, verbose_name="Number of crews or rooms"),
        ),
        migrations.AddField(
            model_name="consultation",
            name="currency",
            field=models.CharField(blank=True, max_length=8, verbose_name="Currency"),
        ),
        migrations.AddField(
            model_name="consultation",
            name="daily_breaks",
            field=models.JSONField(blank=True, default=list, verbose_name="Daily breaks"),
        ),
        migrations.AddField(
            model_name="consultation",
            name="pauses",
            field=models.JSONField(blank=True, default=list, verbose_name="Seasons in which works pause"),
        ),
        migrations.AddField(
            model_name="consultation",
            name="run_by",
            field=models.CharField(blank=True, max_length=200, verbose_name="Who runs it"),
        ),
        migrations.AddField(
            model_name="consultation",
            name="takes_paper",
            field=models.BooleanField(default=False, verbose_name="Paper ballots are taken too"),
        ),
        migrations.AddField(
            model_name="consultation",
            name="translations",
            field=models.JSONField(blank=True, default=dict, verbose_name="Translations"),
        ),
        migrations.AddField(
            model_name="job",
            name="fixed_start",
            field=ballots.models.fields.LocalMomentField(blank=True, null=True, verbose_name="Fixed start"),
        ),
        migrations.AddField(
            model_name="job",
            name="former_names",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="job",
            name="link",
            field=models.CharField(blank=True, max_length=500, verbose_name="Link to more information"),
        ),
        migrations.AddField(
            model_name="job",
            name="must_end_by",
            field=ballots.models.fields.LocalMomentField(blank=True, null=True, verbose_name="Must end by"),
        ),
        migrations.AddField(
            model_name="job",
            name="not_before",
            field=ballots.models.fields.LocalMomentField(blank=True, null=True, verbose_name="Not before"),
        ),
        migrations.AddField(
            model_name="job",
            name="place",
            field=models.CharField(blank=True, max_length=200, verbose_name="Place"),
        ),
        migrations.AddField(
            model_name="job",
            name="price",
            field=models.PositiveBigIntegerField(blank=True, null=True, verbose_name="Price"),
        ),
        migrations.AddField(
            model_name="job",
            name="splittable",
            field=models.BooleanField(default=False, verbose_name="It may be split by a break or a night"),
        ),
        migrations.AddField(
            model_name="job",
            name="translations",
            field=models.JSONField(blank=True, default=dict, verbose_name="Translations"),
        ),
        migrations.AlterField(
            model_name="consultation",
            name="state",
            field=models.CharField(
                choices=[
                    ("draft", "Draft"),
                    ("open", "Open"),
                    ("ended", "Voting has ended"),
                    ("closed", "Closed"),
                    ("published", "Published"),
                ],
                default="draft",
                max_length=10,
            ),
        ),
        migrations.RunPython(keep_events_split, migrations.RunPython.noop),
    ]

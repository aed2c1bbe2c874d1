from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("ballots", "0011_no_statistics_of_erased_data"),
    ]

    operations = [
        migrations.AddField(
            model_name="consultation",
            name="budget_by_year",
            field=models.JSONField(
                blank=True,
                db_default=models.Value([], models.JSONField()),
                default=list,
                verbose_name="Budget by year",
            ),
        ),
        migrations.AddField(
            model_name="consultation",
            name="budget_kind",
            field=models.CharField(
                choices=[
                    ("yearly", "The same amount each year"),
                    ("once", "One sum"),
                    ("by-year", "A different amount each year"),
                ],
                db_default="yearly",
                default="yearly",
                max_length=10,
                verbose_name="The budget is",
            ),
        ),
        migrations.AddField(
            model_name="consultation",
            name="crew_kinds",
            field=models.JSONField(
                blank=True,
                db_default=models.Value([], models.JSONField()),
                default=list,
                verbose_name="Kinds of crew or room",
            ),
        ),
        migrations.AddField(
            model_name="consultation",
            name="end_date",
            field=models.DateField(blank=True, null=True, verbose_name="Last day of the programme"),
        ),
        migrations.AddField(
            model_name="job",
            name="apart",
            field=models.JSONField(
                blank=True,
                db_default=models.Value([], models.JSONField()),
                default=list,
                verbose_name="Not at the same time",
            ),
        ),
        migrations.AddField(
            model_name="job",
            name="crew_kind",
            field=models.CharField(
                blank=True, db_default="", default="", max_length=60, verbose_name="Kind of crew or room"
            ),
        ),
        migrations.AlterField(
            model_name="consultation",
            name="budget",
            field=models.PositiveBigIntegerField(blank=True, null=True, verbose_name="Budget"),
        ),
    ]

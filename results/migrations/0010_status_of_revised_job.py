from django.db import migrations, models

_STATUSES = [
    ("planned", "Planned"),
    ("running", "Under way"),
    ("finished", "Finished"),
    ("cancelled", "Cancelled"),
]


class Migration(migrations.Migration):
    dependencies = [("results", "0009_blur_explanations")]

    # The column keeps its name, so the database is not touched.
    operations = [
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.RenameField("revisedjob", "standing", "status"),
                migrations.AlterField(
                    "revisedjob",
                    "status",
                    models.CharField(choices=_STATUSES, db_column="standing", max_length=10),
                ),
            ]
        )
    ]

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("ballots", "0005_accounts_in_log_and_irregular_sheets"),
        ("results", "0003_frozen_parts"),
    ]

    operations = [
        migrations.CreateModel(
            name="ProgressEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("recorded_at", models.DateTimeField(auto_now_add=True)),
                (
                    "event",
                    models.CharField(
                        choices=[
                            ("started", "Started"),
                            ("finished", "Finished"),
                            ("delayed", "Delayed"),
                            ("cancelled", "Cancelled"),
                            ("not_started", "Not started after all"),
                        ],
                        max_length=12,
                    ),
                ),
                ("on", models.DateField(verbose_name="Date")),
                ("started_on", models.DateField(null=True)),
                ("expected_end", models.DateField(null=True)),
                ("note", models.TextField(blank=True, max_length=1000, verbose_name="Note")),
                (
                    "job",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="progress", to="ballots.job"
                    ),
                ),
                (
                    "picture",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="ballots.picture",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
    ]

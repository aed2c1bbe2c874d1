import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("ballots", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Result",
            fields=[
                ("lease_token", models.UUIDField(editable=False, null=True)),
                ("lease_until", models.DateTimeField(editable=False, null=True)),
                ("id", models.UUIDField(default=uuid.uuid4, primary_key=True, serialize=False)),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting to start"),
                            ("reading", "Reading the ballots"),
                            ("solving", "Working out the schedule"),
                            ("confirming", "Checking it with a second calculation"),
                            ("ready", "The count is finished."),
                            ("no_ballots", "No ballots were cast, so there is no schedule."),
                            (
                                "refused",
                                "The chosen rule could not count these ballots: "
                                "it needs complete ones, or more time.",
                            ),
                            (
                                "failed",
                                "The count stopped with an error, and so did two more tries. "
                                "No ballot is lost.",
                            ),
                        ],
                        db_index=True,
                        default="waiting",
                        max_length=12,
                    ),
                ),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("publishes_itself", models.BooleanField(default=False)),
                ("voters", models.PositiveIntegerField(default=0)),
                ("order", models.JSONField(default=list)),
                ("objective", models.JSONField(null=True)),
                ("bound", models.JSONField(null=True)),
                ("status", models.CharField(blank=True, max_length=10)),
                ("tie_break_exact", models.BooleanField(default=False)),
                ("engine", models.CharField(blank=True, max_length=20)),
                ("seconds", models.FloatField(default=0)),
                ("confirmation", models.CharField(blank=True, max_length=20)),
                ("confirmation_engine", models.CharField(blank=True, max_length=20)),
                (
                    "consultation",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="result",
                        to="ballots.consultation",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Downloads",
            fields=[
                ("lease_token", models.UUIDField(editable=False, null=True)),
                ("lease_until", models.DateTimeField(editable=False, null=True)),
                (
                    "result",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="results.result",
                    ),
                ),
                ("digest", models.CharField(blank=True, max_length=64)),
                ("files", models.JSONField(default=dict)),
            ],
        ),
        migrations.CreateModel(
            name="Snapshot",
            fields=[
                (
                    "result",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="results.result",
                    ),
                ),
                ("places", models.BinaryField()),
                ("counts", models.BinaryField()),
                ("delays", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Extra",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("lease_token", models.UUIDField(editable=False, null=True)),
                ("lease_until", models.DateTimeField(editable=False, null=True)),
                (
                    "topic",
                    models.CharField(
                        choices=[
                            ("crowd", "Crowd"),
                            ("rule", "Rule"),
                            ("equal", "Equal Durations"),
                            ("first", "First"),
                            ("firmness", "Firmness"),
                            ("duration", "Duration"),
                        ],
                        max_length=12,
                    ),
                ),
                ("subject", models.CharField(blank=True, max_length=40)),
                ("pending", models.BooleanField(default=True)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("findings", models.JSONField(null=True)),
                (
                    "result",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="extras",
                        to="results.result",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "indexes": [
                    models.Index(condition=models.Q(("pending", True)), fields=["id"], name="pending_extras")
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("result", "topic", "subject"), name="one_of_each_extra")
                ],
            },
        ),
        migrations.CreateModel(
            name="Piece",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("file", models.CharField(max_length=10)),
                ("number", models.PositiveIntegerField()),
                ("deflated", models.BinaryField()),
                (
                    "downloads",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pieces",
                        to="results.downloads",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("downloads", "file", "number"), name="one_piece_per_number"
                    )
                ],
            },
        ),
    ]

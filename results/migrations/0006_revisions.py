import uuid

import django.db.models.deletion
from django.db import migrations, models

import ballots.models.fields


class Migration(migrations.Migration):
    dependencies = [
        ("ballots", "0008_earlier_lists"),
        ("results", "0005_costs_of_limits"),
    ]

    operations = [
        migrations.CreateModel(
            name="Revision",
            fields=[
                ("lease_token", models.UUIDField(editable=False, null=True)),
                ("lease_until", models.DateTimeField(editable=False, null=True)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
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
                ("publishes_itself", models.BooleanField(default=False)),
                ("frozen_parts", models.JSONField(default=dict)),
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
                ("asked_at", models.DateTimeField(auto_now_add=True)),
                ("language", models.CharField(max_length=10)),
                ("follows", models.PositiveSmallIntegerField()),
                ("progress_hash", models.CharField(max_length=64)),
                ("start", ballots.models.fields.LocalMomentField()),
                ("crews", models.PositiveSmallIntegerField()),
                ("budget", models.PositiveBigIntegerField(null=True)),
                ("in_hand", models.PositiveBigIntegerField(null=True)),
                ("council_order", models.JSONField(default=list)),
                ("refusal", models.TextField(blank=True)),
                ("cost", models.JSONField(null=True)),
                ("number", models.PositiveSmallIntegerField(null=True)),
                ("reason", models.TextField(blank=True)),
                ("published_at", models.DateTimeField(null=True)),
                (
                    "result",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="revisions",
                        to="results.result",
                    ),
                ),
            ],
            options={
                "ordering": ["asked_at"],
            },
        ),
        migrations.CreateModel(
            name="RevisedJob",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "standing",
                    models.CharField(
                        choices=[
                            ("planned", "Planned"),
                            ("running", "Under way"),
                            ("finished", "Finished"),
                            ("cancelled", "Cancelled"),
                        ],
                        max_length=10,
                    ),
                ),
                ("duration", models.PositiveIntegerField()),
                ("price", models.PositiveBigIntegerField(null=True)),
                ("not_before", ballots.models.fields.LocalMomentField(null=True)),
                ("must_end_by", ballots.models.fields.LocalMomentField(null=True)),
                ("fixed_start", ballots.models.fields.LocalMomentField(null=True)),
                ("starts", ballots.models.fields.LocalMomentField(null=True)),
                ("ends", ballots.models.fields.LocalMomentField(null=True)),
                (
                    "job",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="ballots.job"
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="jobs",
                        to="results.revision",
                    ),
                ),
            ],
            options={
                "ordering": ["job__number"],
            },
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(fields=("result", "number"), name="one_revision_per_number"),
        ),
        migrations.AddConstraint(
            model_name="revisedjob",
            constraint=models.UniqueConstraint(
                fields=("revision", "job"), name="one_of_each_job_per_revision"
            ),
        ),
    ]

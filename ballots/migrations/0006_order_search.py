import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("ballots", "0005_accounts_in_log_and_irregular_sheets"),
    ]

    operations = [
        migrations.CreateModel(
            name="OrderSearch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("lease_token", models.UUIDField(editable=False, null=True)),
                ("lease_until", models.DateTimeField(editable=False, null=True)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("question", models.JSONField()),
                ("pending", models.BooleanField(default=True)),
                ("order", models.JSONField(default=list)),
                ("clash", models.JSONField(default=list)),
                (
                    "consultation",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="ballots.consultation",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]

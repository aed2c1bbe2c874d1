import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("ballots", "0004_pictures"),
    ]

    operations = [
        migrations.AddField(
            model_name="logentry",
            name="account",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="logentry",
            name="role",
            field=models.CharField(
                blank=True,
                choices=[("owner", "Owner"), ("editor", "Editor"), ("clerk", "Clerk")],
                max_length=10,
            ),
        ),
        migrations.CreateModel(
            name="IrregularSheet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sheet", models.PositiveIntegerField()),
                ("spoilt", models.BooleanField()),
                ("key_hash", models.CharField(max_length=64)),
                (
                    "consultation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="irregular_sheets",
                        to="ballots.consultation",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("consultation", "sheet"), name="one_ruling_per_sheet")
                ],
            },
        ),
    ]

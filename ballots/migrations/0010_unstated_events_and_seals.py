import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("ballots", "0009_unstated_splitting"),
    ]

    operations = [
        migrations.AddField(
            model_name="compaction",
            name="seal",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="compactions",
                to="ballots.seal",
            ),
        ),
        migrations.AddField(
            model_name="consultation",
            name="whole_unless_stated",
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name="mailinglist",
            name="seconds_per_mail",
            field=models.FloatField(default=0),
        ),
    ]

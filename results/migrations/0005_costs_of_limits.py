from django.db import migrations, models


def sum_up_wishes_again(apps, schema_editor):
    """The spread of wishes now leaves out voters who did not rank a job. The worker finds these rows."""
    apps.get_model("results", "Explanation").objects.filter(topic="crowd").update(pending=True, attempts=0)


class Migration(migrations.Migration):
    dependencies = [
        ("results", "0004_progress"),
    ]

    operations = [
        migrations.AlterField(
            model_name="explanation",
            name="topic",
            field=models.CharField(
                choices=[
                    ("crowd", "Crowd"),
                    ("rule", "Rule"),
                    ("equal", "Equal Durations"),
                    ("first", "First"),
                    ("limit", "Limit"),
                    ("firmness", "Firmness"),
                    ("duration", "Duration"),
                ],
                max_length=12,
            ),
        ),
        migrations.RunPython(sum_up_wishes_again, migrations.RunPython.noop),
    ]

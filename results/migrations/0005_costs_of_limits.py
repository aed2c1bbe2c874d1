from typing import Any

from django.db import migrations, models


def sum_up_wishes_again(apps: Any, schema_editor: Any) -> None:
    """The spread of wishes now leaves out voters who did not rank a job. The worker finds these rows."""
    explanations = apps.get_model("results", "Explanation").objects.using(schema_editor.connection.alias)
    explanations.filter(topic="crowd").update(pending=True, attempts=0)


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

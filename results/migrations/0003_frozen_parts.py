from typing import Any

from django.db import migrations, models


def freeze_jobs(apps: Any, schema_editor: Any) -> None:
    database = schema_editor.connection.alias
    jobs = apps.get_model("ballots", "Job").objects.using(database).order_by("number")
    for result in apps.get_model("results", "Result").objects.using(database).filter(stage="ready"):
        counted = jobs.filter(consultation_id=result.consultation_id)
        result.frozen_parts = {"jobs": list(counted.values("number", "name", "description", "duration"))}
        result.save(update_fields=["frozen_parts"])


class Migration(migrations.Migration):
    dependencies = [("results", "0002_explanation")]

    operations = [
        migrations.AddField("result", "frozen_parts", models.JSONField(default=dict)),
        migrations.RunPython(freeze_jobs, migrations.RunPython.noop),
    ]

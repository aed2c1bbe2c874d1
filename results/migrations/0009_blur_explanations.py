from typing import Any

from django.db import migrations


def forget_exact_figures(apps: Any, schema_editor: Any) -> None:
    """Where only totals are public, they could single a voter out. The worker finds these rows."""
    explanations = apps.get_model("results", "Explanation").objects.using(schema_editor.connection.alias)
    secret = explanations.filter(result__consultation__ballots_public=False).exclude(topic="duration")
    secret.update(pending=True, attempts=0, findings=None)


class Migration(migrations.Migration):
    dependencies = [("results", "0008_mend_halls")]

    operations = [migrations.RunPython(forget_exact_figures, migrations.RunPython.noop)]

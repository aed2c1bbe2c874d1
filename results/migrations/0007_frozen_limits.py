import django.core.serializers.json
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("results", "0006_revisions"),
    ]

    operations = [
        migrations.AddField(
            model_name="result",
            name="frozen_limits",
            field=models.JSONField(default=list, encoder=django.core.serializers.json.DjangoJSONEncoder),
        ),
        migrations.AddField(
            model_name="revisedjob",
            name="splittable",
            field=models.BooleanField(null=True),
        ),
    ]

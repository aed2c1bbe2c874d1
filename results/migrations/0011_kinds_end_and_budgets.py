from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("results", "0010_status_of_revised_job")]

    operations = [
        migrations.AddField("revision", "crew_kinds", models.JSONField(default=list)),
        migrations.AddField("revision", "end_date", models.DateField(null=True)),
        migrations.AddField("revision", "budget_by_year", models.JSONField(default=list)),
        migrations.AddField("revisedjob", "crew_kind", models.TextField(blank=True, default="")),
        migrations.AddField("revisedjob", "apart", models.JSONField(default=list)),
    ]

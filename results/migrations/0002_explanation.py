from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("results", "0001_initial")]

    operations = [
        migrations.AlterModelTable("extra", "results_extra"),
        migrations.RenameModel("extra", "Explanation"),
        migrations.AlterField(
            "explanation",
            "result",
            models.ForeignKey("results.result", models.CASCADE, related_name="explanations", db_index=False),
        ),
        migrations.AddField("downloads", "attempts", models.PositiveSmallIntegerField(default=0)),
    ]

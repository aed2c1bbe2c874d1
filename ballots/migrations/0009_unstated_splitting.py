from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("ballots", "0008_earlier_lists"),
    ]

    operations = [
        migrations.AlterField(
            model_name="job",
            name="splittable",
            field=models.BooleanField(
                blank=True, default=False, null=True, verbose_name="It may be split by a break or a night"
            ),
        ),
    ]

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("ballots", "0001_initial")]

    operations = [
        migrations.RenameField("emailvoter", "attempts", "refusals"),
        migrations.RemoveField("mailinglist", "failures"),
        migrations.AddField("mailinglist", "attempts", models.PositiveSmallIntegerField(default=0)),
    ]

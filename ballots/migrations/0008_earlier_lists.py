from typing import Any

from django.db import migrations
from django.utils import timezone


def send_no_mail_about_old_results(apps: Any, schema_editor: Any) -> None:
    database = schema_editor.connection.alias
    lists = apps.get_model("ballots.MailingList").objects.using(database)
    published = lists.filter(consultation__state="published")
    apps.get_model("ballots.EmailVoter").objects.using(database).filter(mailing_list__in=published).update(
        due_at=None
    )
    published.update(announced_at=timezone.now())


def drop_counts_that_tell_who_voted(apps: Any, schema_editor: Any) -> None:
    """A log that is already public stays as it was published."""
    entries = apps.get_model("ballots.LogEntry").objects.using(schema_editor.connection.alias)
    telling = entries.filter(action__in=["voters-reminded", "codes-withdrawn"])
    for entry in telling.exclude(consultation__state="published"):
        entry.details.pop("count", None)
        entry.save()


class Migration(migrations.Migration):
    dependencies = [("ballots", "0007_sealing_and_result_mail")]

    operations = [
        migrations.RunPython(send_no_mail_about_old_results),
        migrations.RunPython(drop_counts_that_tell_who_voted),
    ]

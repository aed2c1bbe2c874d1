"""Reports and revisions as an Atom feed."""

from collections.abc import Iterator
from datetime import datetime
from uuid import uuid5

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.feedgenerator import Atom1Feed
from django.utils.html import linebreaks
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from collective.web.wording import isolated
from results.exports.text import writable
from results.progress.overview import Overview

_LATEST = 200


def progress_feed(overview: Overview, site: str) -> Atom1Feed:
    """`site` comes before every path. Ids do not depend on it, so the site can move."""
    consultation, result = overview.consultation, overview.result
    feed = Atom1Feed(
        title=writable(_("Progress: %(title)s") % {"title": consultation.local_title}),
        link=site + reverse("progress", args=[consultation.slug]),
        description="",
        language=get_language(),
        author_name=writable(consultation.run_by or consultation.local_title),
        feed_url=site + reverse("progress-feed", args=[consultation.slug]),
        feed_guid=result.pk.urn,
    )
    for at, name, title, path, html in sorted(_news(overview, site), reverse=True):
        feed.add_item(
            title=writable(title),
            link=site + path,
            description=writable(html),
            unique_id=uuid5(result.pk, name).urn,
            pubdate=at,
            updateddate=at,
        )
    return feed


def _news(overview: Overview, site: str) -> Iterator[tuple[datetime, str, str, str, str]]:
    """For each: its time, a name that never changes, a title, a path, and HTML."""
    history = reverse("progress-history", args=[overview.consultation.slug])
    for entry in overview.history()[:_LATEST]:
        yield (
            entry.recorded_at,
            f"entry {entry.pk}",
            f"{isolated(entry.job.local_name)}: {entry.get_event_display()}",
            f"{history}?item={entry.job.number}#entry-{entry.pk}",
            render_to_string("results/progress/feed_entry.html", {"entry": entry, "site": site}),
        )
    for revision in overview.result.revisions.published():
        assert revision.published_at
        yield (
            revision.published_at,
            f"revision {revision.number}",
            _("Revision %(number)s of the schedule") % {"number": revision.number},
            revision.get_absolute_url(),
            linebreaks(revision.reason, autoescape=True),
        )

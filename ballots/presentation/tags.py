from collections.abc import Iterable

from django import template
from django.utils.html import format_html_join
from django.utils.safestring import SafeString

from ballots.models import Job, Picture
from ballots.presentation.gallery import Gallery
from collective.web import markdown

register = template.Library()
register.filter("markdown", markdown.as_html)
register.filter("plain", markdown.as_text)


@register.filter
def picture_of(gallery: Gallery, job: Job) -> Picture | None:
    return gallery.of_job.get(job.pk)


@register.filter
def names(jobs: Iterable[Job]) -> SafeString:
    """Each keeps its own direction."""
    return format_html_join(", ", "<bdi>{}</bdi>", ((job.local_name,) for job in jobs))

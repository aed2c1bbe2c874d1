from django import template

from ballots.gallery import Gallery
from ballots.models import Consultation, Job
from ballots.models.picture import Picture
from collective.web import markdown

register = template.Library()
register.filter("markdown", markdown.as_html)
register.filter("plain", markdown.as_text)


@register.filter
def gallery_of(consultation: Consultation) -> Gallery:
    return Gallery(consultation)


@register.filter
def picture_of(gallery: Gallery, job: Job) -> Picture | None:
    return gallery.of_job.get(job.pk)

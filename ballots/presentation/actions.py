"""Pictures and pins. They decide nothing, so they can change at any time, and the log says when they did."""

from collections.abc import Mapping

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from ballots import log
from ballots.errors import WrongState
from ballots.locking import changing
from ballots.models import Consultation, Job, Picture, Pin, Use
from ballots.models.picture import PictureFile
from ballots.permissions import Right, require
from collective.errors import InputError, InvalidField
from collective.formats.pictures import Resized
from collective.operations.pictures import PicturesBusy, resize_in_turn


def read_picture(data: bytes) -> Resized:
    """Can take many seconds, so call it outside a transaction."""
    try:
        return resize_in_turn(data)
    except PicturesBusy:
        raise
    except InputError as error:
        raise InvalidField("picture", str(error)) from error


@transaction.atomic
def store_picture(
    consultation: Consultation, use: Use, resized: Resized, description: str, job: Job | None = None
) -> Picture:
    """Checks no right: the caller is an action that has."""
    picture = consultation.pictures.create(
        use=use, job=job, description=description, width=resized.width, height=resized.height
    )
    PictureFile.objects.bulk_create(
        PictureFile(picture=picture, size=size, jpeg=jpeg) for size, jpeg in resized.jpegs.items()
    )
    return picture


def set_picture(
    consultation: Consultation, by: User, use: Use, job: Job | None, data: bytes | None, description: str
) -> None:
    """The cover, the map or a job's picture. Without `data`, only the description changes."""
    require(by, consultation, Right.EDIT)
    description = " ".join(description.split())
    if not description:
        raise InvalidField("description", _("Say what the picture shows, for people who cannot see it."))
    resized = None if data is None else read_picture(data)
    with changing(consultation, by, Right.EDIT):
        if job and not consultation.jobs.filter(pk=job.pk).exists():
            raise WrongState(_("“%(name)s” has just been removed.") % {"name": job.name})
        present = consultation.pictures.filter(use=use, job=job)
        if resized:
            present.delete()
            store_picture(consultation, use, resized, description, job)
        elif not present.update(description=description):
            raise InvalidField("picture", _("Choose a picture."))
        _record(consultation, by, use, job)


def remove_picture(consultation: Consultation, by: User, use: Use, job: Job | None) -> None:
    with changing(consultation, by, Right.EDIT):
        if consultation.pictures.filter(use=use, job=job).delete()[0]:
            _record(consultation, by, use, job)


def set_pins(consultation: Consultation, by: User, pins: Mapping[int, tuple[float, float] | None]) -> None:
    """By a job's id. None takes its pin away, and a job that is left out keeps its own."""
    with changing(consultation, by, Right.EDIT):
        jobs = consultation.jobs.filter(pk__in=list(pins))
        Pin.objects.filter(job__in=jobs).delete()
        Pin.objects.bulk_create(
            Pin(job=job, across=spot[0], down=spot[1]) for job in jobs if (spot := pins[job.pk])
        )
        if pins:
            _record(consultation, by, Use.MAP, None)


def copy_pictures(original: Consultation, copy: Consultation) -> None:
    """Call it once the copy has the same jobs."""
    jobs = {job.number: job for job in copy.jobs.all()}
    for picture in original.pictures.exclude(use=Use.PROGRESS).select_related("job"):
        jpegs = {file.size: bytes(file.jpeg) for file in picture.files.all()}
        job = jobs[picture.job.number] if picture.job else None
        resized = Resized(picture.width, picture.height, jpegs)
        twin = store_picture(copy, Use(picture.use), resized, picture.description, job)
        twin.translations = picture.translations
        twin.save()
    for pin in Pin.objects.filter(job__consultation=original).select_related("job"):
        Pin.objects.create(job=jobs[pin.job.number], across=pin.across, down=pin.down)


def _record(consultation: Consultation, by: User, use: Use, job: Job | None) -> None:
    if job:
        log.record(consultation, by, "picture-changed", name=job.name)
    else:
        log.record(consultation, by, "map-changed" if use == Use.MAP else "cover-changed")

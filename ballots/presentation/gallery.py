"""A consultation's pictures and pins, read once for a whole page."""

from functools import cached_property

from ballots.models import Consultation, Picture, Pin, Use


class Gallery:
    def __init__(self, consultation: Consultation) -> None:
        self.consultation = consultation
        pictures = list(consultation.pictures.exclude(use=Use.PROGRESS))
        self.of_job = {picture.job_id: picture for picture in pictures if picture.job_id}
        self.cover, self.map = (
            next((picture for picture in pictures if picture.use == use), None)
            for use in (Use.COVER, Use.MAP)
        )

    @cached_property
    def pins(self) -> list[Pin]:
        pins = Pin.objects.filter(job__consultation=self.consultation)
        return list(pins.select_related("job").order_by("job__number")) if self.map else []

    @cached_property
    def pinned(self) -> set[int]:
        return {pin.job_id for pin in self.pins}


def covers_of(consultations: list[Consultation]) -> dict[int, Picture]:
    covers = Picture.objects.filter(consultation__in=consultations, use=Use.COVER)
    return {cover.consultation_id: cover for cover in covers}

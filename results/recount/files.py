"""Writing a result's bundle and ballot files, once."""

from collections.abc import Iterable
from dataclasses import asdict
from uuid import UUID

from django.db import IntegrityError, transaction
from django.db.models import Q, QuerySet

from collective.background.leases import lease
from collective.formats.export import csv_lines, pabulib_lines, preflib_lines, preflib_type
from collective.recount.bundle import BundleWriter
from results.models import Downloads, Piece, Result
from results.recount.packing import Packed
from results.recount.parts import DistinctBallots, bundle_parts

# Up to here the first visitor writes the files in a moment. Above, only the worker does.
FEW_BALLOTS = 5_000
_BALLOT_FILES = ("preflib", "csv", "pabulib")
# A result from an earlier release lacks the files that have been added since.
INCOMPLETE = Q(digest="") | (Q(result__consultation__ballots_public=True) & ~Q(files__has_keys=_BALLOT_FILES))


def downloads_of(result: Result, file: str = "bundle") -> Downloads | None:
    """None while the worker has yet to write this file."""
    row = Downloads.objects.filter(result=result)
    written = row.filter(files__has_key=file)
    if (downloads := written.first()) or result.voters > FEW_BALLOTS:
        return downloads
    try:
        with transaction.atomic():
            # A second visitor waits here, and then finds that the first has written it.
            Downloads.objects.select_for_update().get_or_create(result=result)
            _write(result, row, [file])
    except IntegrityError:
        pass
    return written.first()


def digest_of_result(result: Result) -> str:
    downloads = downloads_of(result)
    return downloads.digest if downloads else ""


def write_downloads(result_id: UUID) -> None:
    try:
        Downloads.objects.get_or_create(result_id=result_id)
        with lease(Downloads.objects.filter(result_id=result_id)) as held:
            if held is not None:
                result = Result.objects.get(pk=result_id)
                ballot_files = _BALLOT_FILES if result.consultation.ballots_public else ()
                _write(result, held, ["bundle", *ballot_files])
    except (IntegrityError, Result.DoesNotExist):
        # An import was undone meanwhile, and took the result with it.
        if Result.objects.filter(pk=result_id).exists():
            raise


def _write(result: Result, row: QuerySet[Downloads], wanted: Iterable[str]) -> None:
    """Those of the wanted files that the row does not have yet."""
    for file in wanted:
        downloads = row.first()
        if downloads is None or file in downloads.files:
            continue
        if file == "bundle":
            bundle = BundleWriter(bundle_parts(result))
            packed, downloads.digest = _store(result, file, "json", bundle), bundle.digest
        else:
            extension, lines = _ballot_file(result, file)
            packed = _store(result, file, extension, map(str.encode, lines))
        row.update(digest=downloads.digest, files=downloads.files | {file: asdict(packed)})


def _ballot_file(result: Result, file: str) -> tuple[str, Iterable[str]]:
    """Its extension and its lines."""
    consultation, ballots = result.consultation, DistinctBallots(result)
    names = [job["name"] for job in result.frozen_parts["jobs"]]
    if file == "csv":
        return "csv", csv_lines(names, ballots)
    if file == "preflib":
        return preflib_type(ballots), preflib_lines(consultation.title, names, ballots)
    days = {"date_begin": consultation.opens_at, "date_end": consultation.closes_at}
    meta = {name: f"{at.astimezone(consultation.zone):%d.%m.%Y}" for name, at in days.items() if at}
    return "pb", pabulib_lines(
        consultation.title,
        names,
        ballots,
        prices=[job.price for job in result.jobs()],
        budget=_budget(result),
        currency=consultation.currency,
        meta=meta | {"unit": consultation.run_by or consultation.title, "instance": consultation.slug},
    )


def _budget(result: Result) -> int | None:
    """All that the programme has. A yearly budget without an end has no total, and is given as it is."""
    consultation = result.consultation
    if consultation.end_date and consultation.has_budget:
        return result.timetable().funds
    return sum(consultation.budget_by_year) or consultation.budget


def _store(result: Result, file: str, extension: str, text: Iterable[bytes]) -> Packed:
    packed = Packed(extension)
    # SQLite refuses to write from inside a read that others' votes have overtaken, so the read ends first.
    pieces = list(packed.pack(text))
    Piece.objects.filter(downloads_id=result.pk, file=file).delete()  # what a worker left when it died
    for number, piece in enumerate(pieces):
        Piece.objects.create(downloads_id=result.pk, file=file, number=number, deflated=piece)
    return packed

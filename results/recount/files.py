"""Writing a result's bundle and ballot files, once."""

from collections.abc import Iterable
from dataclasses import asdict
from uuid import UUID

from django.db import IntegrityError, transaction
from django.db.models import QuerySet

from collective.background.leases import lease
from collective.formats.bundle import BundleWriter
from collective.formats.export import csv_lines, preflib_lines, preflib_type
from results.models import Downloads, Piece, Result
from results.recount.packing import Packed
from results.recount.parts import DistinctBallots, bundle_parts

# Up to here the first visitor writes the files in a moment. Above, only the worker does.
FEW_BALLOTS = 5_000


def downloads_of(result: Result) -> Downloads | None:
    """None while the worker is still writing them."""
    written = Downloads.objects.filter(result=result).exclude(digest="")
    if (downloads := written.first()) or result.voters > FEW_BALLOTS:
        return downloads
    try:
        with transaction.atomic():
            # A second visitor waits at this insert, fails, and then reads what the first wrote.
            Downloads.objects.create(result=result)
            _write(result, Downloads.objects.filter(result=result))
    except IntegrityError:
        pass
    return written.first()


def digest_of_result(result: Result) -> str:
    downloads = downloads_of(result)
    return downloads.digest if downloads else ""


def write_downloads(result_id: UUID) -> None:
    try:
        Downloads.objects.get_or_create(result_id=result_id)
        with lease(Downloads.objects.filter(result_id=result_id, digest="")) as held:
            if held is not None:
                Piece.objects.filter(downloads_id=result_id).delete()
                _write(Result.objects.get(pk=result_id), held)
    except (IntegrityError, Result.DoesNotExist):
        # An import was undone meanwhile, and took the result with it.
        if Result.objects.filter(pk=result_id).exists():
            raise


def _write(result: Result, row: QuerySet[Downloads]) -> None:
    consultation, bundle = result.consultation, BundleWriter(bundle_parts(result))
    files = {"bundle": _store(result, "bundle", "json", bundle)}
    if consultation.ballots_public:
        names, ballots = [job.name for job in consultation.jobs.all()], DistinctBallots(result)
        preflib = map(str.encode, preflib_lines(consultation.title, names, ballots))
        files["preflib"] = _store(result, "preflib", preflib_type(ballots), preflib)
        files["csv"] = _store(result, "csv", "csv", map(str.encode, csv_lines(names, ballots)))
    row.update(digest=bundle.digest, files={name: asdict(packed) for name, packed in files.items()})


def _store(result: Result, file: str, extension: str, text: Iterable[bytes]) -> Packed:
    packed = Packed(extension)
    # SQLite refuses to write from inside a read that others' votes have overtaken, so the read ends first.
    for number, piece in enumerate(list(packed.pack(text))):
        Piece.objects.create(downloads_id=result.pk, file=file, number=number, deflated=piece)
    return packed

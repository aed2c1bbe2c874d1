"""A revision as the parts of its bundle."""

from typing import Any

from collective.recount.bundle import revision_seals
from results.figures.privacy import NO_SCORE
from results.models import JobStatus, Revision
from results.recount.files import digest_of_result
from results.recount.parts import outcome_part, planned_parts, times_part, utc_text
from results.work_left import WorkLeft


def parts_to_freeze(revision: Revision) -> dict[str, Any]:
    """All but the original's digest, which a large vote may not have yet."""
    work, public = WorkLeft(revision), revision.consultation.ballots_public
    about = {
        "number": revision.number,
        "published_at": utc_text(revision.published_at),
        "reason": revision.reason,
        "finished": work.numbers(JobStatus.FINISHED),
        "cancelled": work.numbers(JobStatus.CANCELLED),
        "running": work.running,
        # From one revision to the next, this and the scores could change by a single voter's ballot.
        "voters": revision.voters if public else None,
    }
    parts = planned_parts(work.timetable(revision.order))
    parts["result"] |= outcome_part(revision) | ({} if public else NO_SCORE)
    council = None
    if revision.is_councils:
        council = times_part(work.timetable(revision.council_order)) | {"cost": revision.cost}
    jobs = [{"number": job.number, "duration": job.duration} for job in work.jobs]
    return parts | {"revision": about, "jobs": jobs, "council": council}


def revision_parts(revision: Revision) -> dict[str, Any] | None:
    """None until it is published and the result's own bundle is written."""
    if not (original := revision.number and digest_of_result(revision.result)):
        return None
    parts = revision.frozen_parts
    return parts | {"revision": parts["revision"] | {"original_digest": original}}


def digest_of_revision(revision: Revision) -> str:
    parts = revision_parts(revision)
    return revision_seals(parts)["digest"] if parts else ""

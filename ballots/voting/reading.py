"""Reading a consultation's ballots, in bulk and with no trace of their order of arrival."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ballots.models import Consultation, Job
from ballots.plans.planning import plan_of
from collective.scheduling import Profile


def distinct_ballots(consultation: Consultation) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    """Places, as [ballot, job index] sorted by content, and how many voters cast each."""
    job_count = consultation.jobs.count()
    cast = bytearray()
    for places in consultation.ballots.values_list("places", flat=True).iterator(chunk_size=20_000):
        cast += places
    counts = [np.ones(len(cast) // job_count, dtype=np.int64)]
    for places, file_counts in consultation.ballot_files.filter(counted=True).values_list("places", "counts"):
        cast += places
        counts.append(np.frombuffer(file_counts, dtype="<u4").astype(np.int64))
    distinct, which = np.unique(np.frombuffer(cast, dtype=f"V{job_count}"), return_inverse=True)
    totals = np.bincount(which, weights=np.concatenate(counts), minlength=len(distinct))
    return distinct.view(np.uint8).reshape(-1, job_count), totals.astype(np.int64)


def profile_of(
    consultation: Consultation, jobs: Iterable[Job], places: NDArray[np.uint8], counts: NDArray[np.int64]
) -> Profile:
    """Jobs are labelled by their numbers, and given in the order of the lot."""
    planned = plan_of(consultation, jobs)
    return Profile.from_places(
        {number: planned.durations[number] for number in consultation.lot},
        places[:, [number - 1 for number in consultation.lot]],
        counts,
        planned.before,
        plan=planned.plan,
    )

from uuid import UUID

from django.db.models import Q
from huey.contrib.djhuey import task

from collective.background import UNCLAIMED, sweep
from results.models import Result, Stage
from results.recount import files
from results.recount.models import Downloads


@task(priority=-1)
def write_downloads(result_id: UUID) -> None:
    files.write_downloads(result_id)


@sweep
def find_unwritten_downloads() -> None:
    large = Result.objects.filter(stage=Stage.READY, voters__gt=files.FEW_BALLOTS)
    abandoned = Downloads.objects.filter(UNCLAIMED, digest="")
    for result_id in large.filter(Q(downloads=None) | Q(downloads__in=abandoned)).values_list(
        "pk", flat=True
    ):
        write_downloads(result_id)

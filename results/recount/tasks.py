from django.db.models import Q

from collective.background.leases import UNCLAIMED
from collective.background.queues import deferred, sweep
from results.models import CountStage, Downloads, Result
from results.recount import files

write_downloads = deferred.task(priority=1)(files.write_downloads)


@sweep
def find_unwritten_downloads() -> None:
    large = Result.objects.filter(stage=CountStage.READY, voters__gt=files.FEW_BALLOTS)
    unfinished = Downloads.objects.filter(UNCLAIMED, files.INCOMPLETE)
    waiting = large.filter(Q(downloads=None) | Q(downloads__in=unfinished))
    for result_id in waiting.values_list("pk", flat=True):
        write_downloads(result_id)

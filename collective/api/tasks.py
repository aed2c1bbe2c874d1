from uuid import UUID

from django.utils import timezone
from huey.contrib.djhuey import task

from collective.api import profiles
from collective.api.models import PostedProfile, Progress
from collective.background import UNCLAIMED, sweep


# The low priority keeps a consultation's own count from waiting for these.
@task(priority=-1)
def solve_posted(posted_id: UUID) -> None:
    profiles.solve_posted(posted_id)


@sweep
def tend_posted_profiles() -> None:
    old = PostedProfile.objects.filter(created_at__lt=timezone.now() - profiles.KEPT_FOR)
    if old.exists():
        old.delete()
    unsolved = PostedProfile.objects.filter(UNCLAIMED, stage=Progress.SOLVING).order_by("created_at")
    for posted_id in unsolved.values_list("pk", flat=True):
        solve_posted(posted_id)

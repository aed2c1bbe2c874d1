from collective.accounts import resets
from collective.api.profiles import tend_posted_profiles
from collective.background.queues import mail, sweep
from collective.operations import health
from collective.web import throttling

sweep(health.beat)
sweep(tend_posted_profiles)
sweep(throttling.forget_past_windows)


@mail.task(due=resets.resets_due)
def send_reset_mail(reset_id: int) -> None:
    resets.send_reset(reset_id)

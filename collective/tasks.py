from collective.accounts import resets
from collective.api.profiles import tend_posted_profiles
from collective.background.queues import mail, sweep
from collective.operations import health
from collective.web import throttling

sweep(health.beat)
sweep(tend_posted_profiles)
sweep(throttling.forget_past_windows)


@mail.task()
def send_reset_mail(reset_id: int) -> None:
    resets.send_reset(reset_id)


@sweep
def find_due_resets() -> None:
    for reset_id in resets.resets_due().values_list("pk", flat=True):
        send_reset_mail(reset_id)

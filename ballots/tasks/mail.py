from huey.contrib.djhuey import task

from ballots.actions.email_voters import erase_if_due, is_due_for_erasure
from ballots.mail import resets, voters
from ballots.models import Consultation, State
from collective.background import sweep


@task()
def send_voter_mail(list_id: int) -> None:
    voters.send_due_mail(list_id)


@task()
def send_reset_mail(reset_id: int) -> None:
    resets.send_reset(reset_id)


@task()
def erase_addresses(consultation_id: int) -> None:
    erase_if_due(Consultation.objects.get(pk=consultation_id))


@sweep
def find_due_mail() -> None:
    for list_id in voters.lists_with_mail_due().values_list("pk", flat=True):
        send_voter_mail(list_id)
    for reset_id in resets.resets_due().values_list("pk", flat=True):
        send_reset_mail(reset_id)


@sweep
def find_addresses_to_erase() -> None:
    kept = Consultation.objects.filter(
        state=State.PUBLISHED, mailing_list__isnull=False, mailing_list__erased_at=None
    )
    for consultation in filter(is_due_for_erasure, kept):
        erase_addresses(consultation.pk)

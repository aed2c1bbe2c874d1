from ballots import mailing
from ballots.actions.email_voters import erase_if_due, is_due_for_erasure
from ballots.models import Consultation, State
from collective.background.queues import mail, sweep


@mail.task()
def send_voter_mail(list_id: int) -> None:
    mailing.send_due_mail(list_id)


@mail.task()
def erase_addresses(consultation_id: int) -> None:
    erase_if_due(Consultation.objects.get(pk=consultation_id))


@sweep
def find_due_mail() -> None:
    for list_id in mailing.lists_with_mail_due().values_list("pk", flat=True):
        send_voter_mail(list_id)


@sweep
def find_addresses_to_erase() -> None:
    kept = Consultation.objects.filter(
        state=State.PUBLISHED, mailing_list__isnull=False, mailing_list__erased_at=None
    )
    for consultation in filter(is_due_for_erasure, kept):
        erase_addresses(consultation.pk)

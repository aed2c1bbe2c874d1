from ballots.models import Consultation, MailingList, State
from ballots.voters.email import actions, mailing
from collective.background.queues import mail, sweep


@mail.task(due=mailing.lists_with_mail_due)
def send_voter_mail(list_id: int) -> None:
    mailing.send_due_mail(list_id)


@mail.task(due=actions.lists_to_announce)
def announce_result(list_id: int) -> None:
    actions.announce_result(list_id)
    send_voter_mail(list_id)


@mail.task()
def erase_addresses(consultation_id: int) -> None:
    actions.erase_if_due(Consultation.objects.get(pk=consultation_id))


@sweep
def find_addresses_to_erase() -> None:
    kept = MailingList.objects.filter(consultation__state=State.PUBLISHED, erased_at=None)
    for mailing_list in filter(actions.is_due_for_erasure, kept.select_related("consultation")):
        erase_addresses(mailing_list.consultation_id)

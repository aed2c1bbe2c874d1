import uuid

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import pgettext_lazy

from ballots import keys
from ballots.models.consultation import Consultation
from collective.background.leases import Leased


class CodeBatch(models.Model):
    """Codes made together. They follow from the batch's key, of which only the hash is kept."""

    consultation = models.ForeignKey(Consultation, models.CASCADE, related_name="code_batches")
    number = models.PositiveIntegerField()
    size = models.PositiveIntegerField()
    key_hash = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    complete = models.BooleanField(default=False)
    withdrawn = models.BooleanField(default=False)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["consultation", "number"], name="one_batch_per_number")
        ]

    def __str__(self) -> str:
        return f"batch {self.number}"


class Credential(models.Model):
    """The right to cast one ballot. It records that it was used, but not when or for which ballot."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    consultation = models.ForeignKey(Consultation, models.CASCADE, related_name="credentials")
    batch = models.ForeignKey(CodeBatch, models.CASCADE, null=True, related_name="credentials")
    code_hash = models.CharField(max_length=64, unique=True)
    used = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"credential {self.pk}"


class MailingList(Leased):
    """A consultation's email voters. One worker at a time holds it and sends its mail."""

    consultation = models.OneToOneField(Consultation, models.CASCADE, related_name="mailing_list")
    # Ties addresses to their credentials. It is erased with them, so that the tie cannot be worked out again.
    salt = models.CharField(max_length=keys.KEY_LENGTH, default=keys.new_key)
    reminded_at = models.DateTimeField(null=True)
    announced_at = models.DateTimeField(null=True)  # when the mail about the result was queued
    # An owner who asked while that mail was still going out.
    erasure_asked_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+"
    )
    erased_at = models.DateTimeField(null=True)
    seconds_per_mail = models.FloatField(default=0)  # how long the server took over the last invitations

    # While the mail server takes no mail at all:
    fault = models.CharField(max_length=10, blank=True)  # a Fault
    problem = models.CharField(max_length=300, blank=True)  # the server's own words
    met_by_reminder = models.BooleanField(default=False)
    due_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"mailing list {self.pk}"


class MailPace(models.Model):
    """One row, which keeps all lists and machines to the operator's sending rate."""

    next_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return "mail pace"


class Delivery(models.TextChoices):
    WAITING = "waiting", pgettext_lazy("state of an email", "Waiting")
    SENT = "sent", pgettext_lazy("state of an email", "Sent")
    FAILED = "failed", pgettext_lazy("state of an email", "Failed")


class EmailVoter(models.Model):
    """`delivery` and `problem` describe the invitation alone: a reminder would show who has not voted."""

    mailing_list = models.ForeignKey(MailingList, models.CASCADE, related_name="voters", db_index=False)
    # Not cascading lets Django delete unused credentials in one statement, which cannot race a voter.
    credential = models.OneToOneField(Credential, models.DO_NOTHING, related_name="+")
    address = models.CharField(max_length=254)
    delivery = models.CharField(max_length=10, choices=Delivery, default=Delivery.WAITING)
    problem = models.CharField(max_length=300, blank=True)  # the mail server's own words
    refusals = models.PositiveSmallIntegerField(default=0)
    due_at = models.DateTimeField(null=True, default=timezone.now)  # `letter_due` says which mail it is

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["mailing_list", "address"], name="one_voter_per_address")
        ]
        indexes = [models.Index(fields=["mailing_list", "due_at"], name="mail_due")]

    def __str__(self) -> str:
        return f"email voter {self.pk}"

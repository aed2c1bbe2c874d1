from django.contrib.auth.models import User
from django.db import models
from django.utils.translation import gettext_lazy as _

from ballots.models.consultation import Consultation


class Role(models.TextChoices):
    OWNER = "owner", _("Owner")
    EDITOR = "editor", _("Editor")
    CLERK = "clerk", _("Clerk")


class Membership(models.Model):
    consultation = models.ForeignKey(Consultation, models.CASCADE, related_name="team")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    role = models.CharField(_("Role"), max_length=10, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["consultation", "user"], name="one_role_per_member")]

    def __str__(self) -> str:
        return f"{self.user} ({self.role})"

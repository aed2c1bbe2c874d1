from ballots.models.accounts import Invitation
from ballots.models.ballot import Ballot
from ballots.models.ballot_file import BallotFile, ImportStage
from ballots.models.consultation import (
    JOB_DATES,
    JOB_FIELDS,
    JOB_WORDING,
    Access,
    BudgetKind,
    Consultation,
    Job,
    Kind,
    State,
    Unit,
)
from ballots.models.log import LogEntry
from ballots.models.order_search import OrderSearch
from ballots.models.paper import IrregularSheet
from ballots.models.picture import Picture, Pin, Use
from ballots.models.sealing import Compaction, Seal
from ballots.models.team import Membership, Role
from ballots.models.voters import CodeBatch, Credential, Delivery, EmailVoter, MailingList, MailPace

__all__ = [
    "JOB_DATES",
    "JOB_FIELDS",
    "JOB_WORDING",
    "Access",
    "Ballot",
    "BallotFile",
    "BudgetKind",
    "CodeBatch",
    "Compaction",
    "Consultation",
    "Credential",
    "Delivery",
    "EmailVoter",
    "ImportStage",
    "Invitation",
    "IrregularSheet",
    "Job",
    "Kind",
    "LogEntry",
    "MailPace",
    "MailingList",
    "Membership",
    "OrderSearch",
    "Picture",
    "Pin",
    "Role",
    "Seal",
    "State",
    "Unit",
    "Use",
]

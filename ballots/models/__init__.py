from ballots.models.ballot import Ballot
from ballots.models.ballot_file import BallotFile
from ballots.models.consultation import Access, Consultation, Job, Kind, State, Unit
from ballots.models.log import LogEntry
from ballots.models.team import Membership, Role
from ballots.models.throttle import Throttle
from ballots.models.voters import Credential

__all__ = [
    "Access",
    "Ballot",
    "BallotFile",
    "Consultation",
    "Credential",
    "Job",
    "Kind",
    "LogEntry",
    "Membership",
    "Role",
    "State",
    "Throttle",
    "Unit",
]

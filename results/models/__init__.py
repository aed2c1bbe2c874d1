from results.models.downloads import Downloads, Piece
from results.models.explanation import Explanation, Topic
from results.models.progress import Event, ProgressEntry
from results.models.result import COUNTING, CountStage, Result, Snapshot
from results.models.revision import REVISED_FIELDS, REVISED_MEANS, JobStatus, RevisedJob, Revision

__all__ = [
    "COUNTING",
    "REVISED_FIELDS",
    "REVISED_MEANS",
    "CountStage",
    "Downloads",
    "Event",
    "Explanation",
    "JobStatus",
    "Piece",
    "ProgressEntry",
    "Result",
    "RevisedJob",
    "Revision",
    "Snapshot",
    "Topic",
]

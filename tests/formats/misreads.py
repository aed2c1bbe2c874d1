"""The files of ../shared/misreads."""

from tests.shared import SHARED

MISREADS = SHARED / "misreads"

# A file, and the voters and items that it gives without a list.
READ_ALONE = [
    ("cvr-last-places-dropped.csv", 7, 4),
    ("names-with-parties.blt", 5, 4),
    ("voters-in-columns.csv", 6, 4),
    ("cvr-undervote.csv", 6, 4),
    ("limesurvey-with-yes-no.csv", 14, 4),
    ("bottom-rank-ties.csv", 8, 5),
    ("one-order-a-line.txt", 13, 7),
    ("undeclared-name.abif", 5, 3),
]

"""Words for the rules that combine a cost with an aggregation. Each part is written, and translated, once.

A title joins two labels with a colon, and sentences stay whole, so that no part must agree with another.
"""

from typing import NamedTuple

from collective.translation import gettext_noop


class Wording(NamedTuple):
    """Untranslated texts: they are translated when read, in the reader's language."""

    title: str
    summary: str  # What the rule does, for anyone.
    guidance: str  # When to choose it, for an organizer.
    formula: str = ""  # If empty, that of the rule's cost and aggregation.


COSTS = {
    "T": Wording(
        gettext_noop("Delay"),
        gettext_noop("Counts how much later each item ends than a voter wanted."),
        gettext_noop("Suits most public works."),
        "Σ_j max(0, C_j − hi_vj)",
    ),
    "U": Wording(
        gettext_noop("Late items"),
        gettext_noop("Counts the items that end later than a voter wanted."),
        gettext_noop("Suits deadlines, where a little late is as bad as very late."),
        "Σ_j [C_j > hi_vj]",
    ),
    "L": Wording(
        gettext_noop("Net lateness"),
        gettext_noop("Counts time late, less time early."),
        gettext_noop("For comparison only: it all but ignores the order on the ballots."),
        "Σ_j (C_j − hi_vj)",
    ),
    "E": Wording(
        gettext_noop("Earliness"),
        gettext_noop("Counts how much earlier each item ends than a voter wanted."),
        gettext_noop("Suits unwelcome things, such as road closures."),
        "Σ_j max(0, lo_vj − C_j)",
    ),
    "D": Wording(
        gettext_noop("Shift in time"),
        gettext_noop("Counts how far each item is from the time a voter wanted, early or late."),
        gettext_noop("Suits events, where too early is as bad as too late."),
        "Σ_j max(0, C_j − hi_vj, lo_vj − C_j)",
    ),
    "SD": Wording(
        gettext_noop("Squared shift in time"),
        gettext_noop("Counts how far each item is from the time a voter wanted, squared."),
        gettext_noop("Suits events, where too early is as bad as too late."),
        "Σ_j max(0, C_j − hi_vj, lo_vj − C_j)²",
    ),
    "S": Wording(
        gettext_noop("Change of place"),
        gettext_noop("Counts how many places each item is from where a voter put it."),
        gettext_noop("Suits lists in which durations do not matter."),
        "Σ_j max(0, place_j − last_vj, first_vj − place_j)",
    ),
    "K": Wording(
        gettext_noop("Reversed pairs"),
        gettext_noop("Counts the pairs of items that run the other way round than a voter wanted."),
        gettext_noop("Suits lists in which durations do not matter."),
        "Σ_(k before l) [v puts l before k]",
    ),
}

# A summary here follows the cost's, and a guidance replaces it.
AGGREGATIONS = {
    "sum": Wording(gettext_noop("%(cost)s: least in total"), "", "", "min Σ_v {cost}"),
    "max": Wording(
        gettext_noop("%(cost)s: least for the worst-off"),
        "",
        gettext_noop("One unusual ballot can decide."),
        "min max_v {cost}",
    ),
    "norm": Wording(
        gettext_noop("%(cost)s: balanced (power %(power)s)"),
        gettext_noop("Voters who lose much weigh more."),
        gettext_noop("A middle way between the total and the worst-off."),
        "min (Σ_v |{cost}|^{p})^(1/{p})",
    ),
}

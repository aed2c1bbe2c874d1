"""The registry of rules. Forms, the API and the command line learn of every rule from here."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from collective.errors import InputError
from collective.scheduling import direct
from collective.scheduling.profile import Profile
from collective.translation import gettext as _
from collective.translation import gettext_noop

Aggregation = Literal["sum", "max", "norm"]

RECOMMENDED = ("sum-T", "max-T", "l2-T", "pta-copeland", "psf-borda")


class Wording(NamedTuple):
    """Untranslated texts: they are translated when read, in the reader's language."""

    title: str
    summary: str
    guidance: str
    formula: str


@dataclass(frozen=True)
class Rule:
    """An optimal rule has a cost and an aggregation (and p, for a norm). A direct rule has a procedure."""

    id: str
    wording: Wording
    cost: str = ""
    aggregation: Aggregation | None = None
    p: float = 1.0
    procedure: Callable[[Profile, float], tuple[int, ...]] | None = None
    needs_complete_ballots: bool = False

    @property
    def optimal(self) -> bool:
        return self.procedure is None

    @property
    def recommended(self) -> bool:
        return self.id in RECOMMENDED

    @property
    def title(self) -> str:
        if self.cost not in COSTS:
            return _(self.wording.title)
        return _(self.wording.title) % {"cost": _(COSTS[self.cost].title), "power": _decimal(self.p)}

    @property
    def summary(self) -> str:
        return self._with_cost(self.wording.summary, "summary")

    @property
    def guidance(self) -> str:
        return self._with_cost(self.wording.guidance, "guidance")

    @property
    def formula(self) -> str:
        if self.cost not in COSTS:
            return self.wording.formula
        return self.wording.formula.format(cost=COSTS[self.cost].formula, p=_decimal(self.p))

    def _with_cost(self, sentence: str, part: str) -> str:
        if self.cost not in COSTS:
            return _(sentence)
        return f"{_(sentence)} {_(getattr(COSTS[self.cost], part))}"


# Every cost combines with every aggregation, so their texts are written, and translated, once each.
COSTS = {
    "T": Wording(
        gettext_noop("delay"),
        gettext_noop("What counts is how much later each item ends than the voter wanted."),
        gettext_noop("It suits public works, where waiting hurts and finishing early does no harm."),
        "Σ_j max(0, C_j − hi_vj)",
    ),
    "U": Wording(
        gettext_noop("number of late items"),
        gettext_noop("What counts is how many items end later than the voter wanted."),
        gettext_noop("It suits deadlines, where a little late is as bad as very late."),
        "Σ_j [C_j > hi_vj]",
    ),
    "L": Wording(
        gettext_noop("net lateness"),
        gettext_noop(
            "What counts is the time by which items end late, less the time by which others end early."
        ),
        gettext_noop("Use it for comparison only: it takes almost no notice of the order on the ballots."),
        "Σ_j (C_j − hi_vj)",
    ),
    "E": Wording(
        gettext_noop("earliness"),
        gettext_noop("What counts is how much earlier each item ends than the voter wanted."),
        gettext_noop("It suits cases where too soon is the problem, such as road closures."),
        "Σ_j max(0, lo_vj − C_j)",
    ),
    "D": Wording(
        gettext_noop("shift in time"),
        gettext_noop("What counts is how far each item is from the time the voter wanted, early or late."),
        gettext_noop("It suits events, where too early is as bad as too late."),
        "Σ_j max(0, C_j − hi_vj, lo_vj − C_j)",
    ),
    "SD": Wording(
        gettext_noop("squared shift in time"),
        gettext_noop("What counts is how far each item is from the time the voter wanted, squared."),
        gettext_noop("It suits events where one large shift is worse than several small ones."),
        "Σ_j max(0, C_j − hi_vj, lo_vj − C_j)²",
    ),
    "S": Wording(
        gettext_noop("change of place"),
        gettext_noop("What counts is how many places each item is from where the voter put it."),
        gettext_noop("It suits cases where only the place in the list matters, and durations do not."),
        "Σ_j max(0, place_j − last_vj, first_vj − place_j)",
    ),
    "K": Wording(
        gettext_noop("number of reversed pairs"),
        gettext_noop("What counts is how many pairs of items run the other way round than the voter wanted."),
        gettext_noop("It suits cases where only what comes before what matters, and durations do not."),
        "Σ_(k before l) [v puts l before k]",
    ),
}

_AGGREGATIONS = {
    "sum": Wording(
        gettext_noop("Least total %(cost)s"),
        gettext_noop("Finds the order that is best for all voters added together."),
        gettext_noop("Choose it when every voter should weigh the same."),
        "min Σ_v {cost}",
    ),
    "max": Wording(
        gettext_noop("Least %(cost)s for the worst-off"),
        gettext_noop("Finds the order that is best for the voter who comes off worst."),
        gettext_noop("Choose it when no one should lose badly, knowing that one unusual ballot can decide."),
        "min max_v {cost}",
    ),
    "norm": Wording(
        gettext_noop("Least %(cost)s, balanced between voters (power %(power)s)"),
        gettext_noop(
            "Finds the order that is best for all voters, giving more weight to those who lose most."
        ),
        gettext_noop("Choose it as a middle way between the total and the worst-off."),
        "min (Σ_v |{cost}|^{p})^(1/{p})",
    ),
}

_MARGIN = "margin(k,l) = n(k,l) − p_k/(p_k+p_l) · (n(k,l) + n(l,k))"

_NAMED = (
    Rule(
        "pta-kemeny",
        Wording(
            gettext_noop("Least waiting behind less wanted items"),
            gettext_noop("Finds the order in which voters wait least behind items that they put later."),
            gettext_noop("Choose it to follow head-to-head preferences as closely as durations allow."),
            "min Σ_(k before l) p_k · n(l,k)",
        ),
        cost="PK",
        aggregation="sum",
    ),
    Rule(
        "psf-borda",
        Wording(
            gettext_noop("Most points"),
            gettext_noop(
                "Each ballot gives an item a point for every unit of time that it puts after the item."
            ),
            gettext_noop("Choose it when anyone should be able to check the count in a spreadsheet."),
            "score(j) = Σ_v (total − hi_vj)",
        ),
        procedure=partial(direct.by_score, lambda time: time),
    ),
    Rule(
        "psf-square",
        Wording(
            gettext_noop("Most points, favouring first choices"),
            gettext_noop("Items are ordered by points, and places near the top of a ballot earn far more."),
            gettext_noop("Choose it when strong support should count for more than broad acceptance."),
            "score(j) = Σ_v (total − hi_vj)²",
        ),
        procedure=partial(direct.by_score, lambda time: time * time),
    ),
    Rule(
        "psf-sqrt",
        Wording(
            gettext_noop("Most points, favouring broad support"),
            gettext_noop("Items are ordered by points, and places near the end of a ballot earn far fewer."),
            gettext_noop("Choose it when broad acceptance should count for more than strong support."),
            "score(j) = Σ_v √(total − hi_vj)",
        ),
        procedure=partial(direct.by_score, direct.scaled_root),
    ),
    Rule(
        "pta-copeland",
        Wording(
            gettext_noop("Most head-to-head wins"),
            gettext_noop(
                "Items are ordered by how many others they beat; a longer item needs more votes to win."
            ),
            gettext_noop("Choose it for a result that is easy to explain one pair at a time."),
            f"score(k) = Σ_(l≠k) [margin(k,l) ≥ 0]; {_MARGIN}",
        ),
        procedure=direct.copeland,
    ),
    Rule(
        "pta-minimax",
        Wording(
            gettext_noop("Smallest head-to-head defeat"),
            gettext_noop("Next comes the item whose worst defeat against the remaining items is smallest."),
            gettext_noop("Choose it when each step should meet as little opposition as possible."),
            f"next = argmin_k max_l max(0, −margin(k,l)); {_MARGIN}",
        ),
        procedure=direct.minimax,
    ),
    Rule(
        "pta-ranked-pairs",
        Wording(
            gettext_noop("Clearest head-to-head wins first"),
            gettext_noop("Wins are fixed from the clearest down, skipping any that contradict those before."),
            gettext_noop("Choose it when a clear preference must never give way to a narrow one."),
            _MARGIN,
        ),
        procedure=direct.ranked_pairs,
    ),
    Rule(
        "pta-dodgson",
        Wording(
            gettext_noop("Closest to beating all others"),
            gettext_noop(
                "Next comes the item that needs the fewest changes to ballots to beat all that remain."
            ),
            gettext_noop("Choose it only for short lists on which every voter orders every item."),
            f"next = argmin_k swaps(min_l margin(k,l) ≥ 0); {_MARGIN}",
        ),
        procedure=direct.dodgson,
        needs_complete_ballots=True,
    ),
)


def find_rule(rule_id: str) -> Rule:
    """The rule with this id. Besides the listed rules there is `l<p>-X` for any p ≥ 1."""
    for rule in _NAMED:
        if rule.id == rule_id:
            return rule
    match = re.fullmatch(r"(sum|max|l([0-9]{1,9}(?:\.[0-9]{1,15})?))-([A-Z]+)", str(rule_id))
    if not match or match[3] not in COSTS:
        raise InputError(
            _(
                "There is no rule “%(rule)s”. Use sum-X, max-X or l2-X, where X is one of %(costs)s; or %(others)s."
            )
            % {"rule": rule_id, "costs": ", ".join(COSTS), "others": ", ".join(rule.id for rule in _NAMED)}
        )
    cost, p = match[3], float(match[2] or 1)
    if p < 1:
        raise InputError(_("The power in “%(rule)s” must be 1 or more.") % {"rule": rule_id})
    if p > 1:
        return Rule(f"l{_decimal(p)}-{cost}", _AGGREGATIONS["norm"], cost, "norm", p)
    aggregation: Aggregation = "max" if match[1] == "max" else "sum"
    return Rule(f"{aggregation}-{cost}", _AGGREGATIONS[aggregation], cost, aggregation)


def listed_rules() -> list[Rule]:
    """The rules to offer in a menu, the recommended ones first."""
    combined = [f"{aggregation}-{cost}" for aggregation in ("sum", "max", "l2") for cost in COSTS]
    ids = dict.fromkeys([*RECOMMENDED, *(rule.id for rule in _NAMED), *combined])
    return [find_rule(rule_id) for rule_id in ids]


def scoring_rule(h: Callable[[int], float]) -> Rule:
    """The rule that orders jobs by descending Σ h(total duration − hi), for any increasing h."""
    wording = find_rule("psf-borda").wording._replace(
        summary=gettext_noop("Items are ordered by points, and earlier places on a ballot earn more."),
        formula="score(j) = Σ_v h(total − hi_vj)",
    )
    return Rule("psf-custom", wording, procedure=partial(direct.by_score, h))


def _decimal(number: float) -> str:
    return repr(number).removesuffix(".0")

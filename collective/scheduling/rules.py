"""The registry of rules. Forms, the API and the command line learn of every rule from here."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from collective.errors import InputError
from collective.scheduling import direct
from collective.scheduling.plans.plan import Plan
from collective.scheduling.profile import Profile
from collective.scheduling.wording import AGGREGATIONS, COSTS, Wording
from collective.translation import gettext as _
from collective.translation import gettext_noop

DELAY_COSTS = ("T", "U", "L", "E", "D", "SD")
# An earlier end never raises these, so they alone can judge schedules that have gaps.
PLAN_COSTS = ("T", "U", "L")
Aggregation = Literal["sum", "max", "norm"]

RECOMMENDED = ("sum-T", "max-T", "l2-T", "pta-copeland", "psf-borda")


@dataclass(frozen=True)
class Rule:
    """An optimal rule has a cost and an aggregation (and p, for a norm). A direct rule has a procedure.

    A rule without a wording of its own takes its words from its cost and its aggregation.
    """

    id: str
    wording: Wording | None = None
    cost: str = ""
    aggregation: Aggregation | None = None
    p: float = 1.0
    procedure: Callable[[Profile, float], tuple[int, ...]] | None = None
    needs_complete_ballots: bool = False

    @property
    def optimal(self) -> bool:
        return self.procedure is None

    @property
    def judges_dates(self) -> bool:
        """Under a plan, the other rules give their order as if there were none, and it is then placed."""
        return self.cost in DELAY_COSTS

    def refusal(self, plan: Plan, before: Iterable[Sequence[Any]] = ()) -> str:
        """Why the rule cannot be used under this plan, or nothing if it can."""
        if not plan.is_limiting:
            return ""
        if self.judges_dates:
            if self.cost in PLAN_COSTS and (self.cost, self.aggregation) != ("L", "norm"):
                return ""
            reason = _(
                "The rule “%(rule)s” would reward leaving crews idle, so it cannot be used with several "
                "crews, dates, breaks or a budget. Choose “%(other)s” or another rule about delay."
            )
        elif plan.deadlines:
            reason = _(
                "The rule “%(rule)s” only gives an order, so it cannot keep a deadline. "
                "Choose “%(other)s” or another rule about delay."
            )
        elif any(job in plan.fixed for _first, job in before):
            reason = _(
                "The rule “%(rule)s” only gives an order, so it cannot finish a prerequisite before a fixed "
                "time. Choose “%(other)s” or another rule about delay."
            )
        else:
            return ""
        return reason % {"rule": self.title, "other": find_rule("sum-T").title}

    @property
    def recommended(self) -> bool:
        return self.id in RECOMMENDED

    @property
    def title(self) -> str:
        if self.wording:
            return _(self.wording.title)
        cost, aggregation = self._parts
        return _(aggregation.title) % {"cost": _(cost.title), "power": _decimal(self.p)}

    @property
    def summary(self) -> str:
        parts = [self.wording] if self.wording else self._parts
        return " ".join(_(part.summary) for part in parts if part.summary)

    @property
    def guidance(self) -> str:
        if self.wording:
            return _(self.wording.guidance)
        cost, aggregation = self._parts
        # The warning about `L` holds however it is added up.
        guidance = aggregation.guidance if aggregation.guidance and self.cost != "L" else cost.guidance
        return _(guidance)

    @property
    def formula(self) -> str:
        if self.wording and self.wording.formula:
            return self.wording.formula
        cost, aggregation = self._parts
        return aggregation.formula.format(cost=cost.formula, p=_decimal(self.p))

    @property
    def _parts(self) -> list[Wording]:
        return [COSTS[self.cost], AGGREGATIONS[str(self.aggregation)]]


_MARGIN = "margin(k,l) = n(k,l) − p_k/(p_k+p_l) · (n(k,l) + n(l,k))"

_REGISTRY = (
    Rule(
        "sum-T",
        Wording(
            gettext_noop("Least total delay"),
            gettext_noop("Keeps waiting as short as possible, added over all voters."),
            gettext_noop("Suits most public works."),
        ),
        cost="T",
        aggregation="sum",
    ),
    Rule(
        "max-T",
        Wording(
            gettext_noop("Least delay for the worst-off"),
            gettext_noop("Protects the voter who would wait longest."),
            gettext_noop("One unusual ballot can decide."),
        ),
        cost="T",
        aggregation="max",
    ),
    Rule(
        "l2-T",
        Wording(
            gettext_noop("Balanced delay"),
            gettext_noop("Keeps waiting short, and voters who wait long weigh more."),
            gettext_noop("A middle way between the total and the worst-off."),
        ),
        cost="T",
        aggregation="norm",
        p=2.0,
    ),
    Rule(
        "pta-copeland",
        Wording(
            gettext_noop("Most head-to-head wins"),
            gettext_noop("Items are compared two at a time, and a longer one needs more votes to win."),
            gettext_noop("Easy to explain."),
            f"score(k) = Σ_(l≠k) [margin(k,l) ≥ 0]; {_MARGIN}",
        ),
        procedure=direct.copeland,
    ),
    Rule(
        "psf-borda",
        Wording(
            gettext_noop("Most points"),
            gettext_noop("The sooner an item ends on a ballot, the more points it earns."),
            gettext_noop("Easy to check in a spreadsheet."),
            "score(j) = Σ_v (total − hi_vj)",
        ),
        procedure=partial(direct.by_score, lambda time: time),
    ),
    Rule(
        "psf-square",
        Wording(
            gettext_noop("Most points, favouring first choices"),
            gettext_noop("Places near the top of a ballot earn far more points."),
            gettext_noop("Rewards strong support."),
            "score(j) = Σ_v (total − hi_vj)²",
        ),
        procedure=partial(direct.by_score, lambda time: time * time),
    ),
    Rule(
        "psf-sqrt",
        Wording(
            gettext_noop("Most points, favouring broad support"),
            gettext_noop("Places near the end of a ballot earn far fewer points."),
            gettext_noop("Rewards items that few object to."),
            "score(j) = Σ_v √(total − hi_vj)",
        ),
        procedure=partial(direct.by_score, direct.scaled_root),
    ),
    Rule(
        "pta-kemeny",
        Wording(
            gettext_noop("Least waiting behind less wanted items"),
            gettext_noop("Counts the time that each item waits behind those that a voter put after it."),
            gettext_noop("Follows head-to-head wins as closely as possible."),
            "min Σ_(k before l) p_k · n(l,k)",
        ),
        cost="PK",
        aggregation="sum",
    ),
    Rule(
        "pta-minimax",
        Wording(
            gettext_noop("Smallest head-to-head defeat"),
            gettext_noop("Next comes the item whose worst defeat against the remaining items is smallest."),
            gettext_noop("Rewards items that few object to."),
            f"next = argmin_k max_l max(0, −margin(k,l)); {_MARGIN}",
        ),
        procedure=direct.minimax,
    ),
    Rule(
        "pta-ranked-pairs",
        Wording(
            gettext_noop("Clearest head-to-head wins first"),
            gettext_noop("Wins are fixed from the clearest down, skipping any that contradict those before."),
            gettext_noop("Rewards strong support."),
            _MARGIN,
        ),
        procedure=direct.ranked_pairs,
    ),
    Rule(
        "pta-dodgson",
        Wording(
            gettext_noop("Closest to beating all others"),
            gettext_noop("Next comes the item that needs the fewest changes to ballots to beat the rest."),
            gettext_noop("Only for short lists on which every voter orders every item."),
            f"next = argmin_k swaps(min_l margin(k,l) ≥ 0); {_MARGIN}",
        ),
        procedure=direct.dodgson,
        needs_complete_ballots=True,
    ),
)


def find_rule(rule_id: str) -> Rule:
    """The rule with this id. Besides the listed rules there is `l<p>-X` for any p ≥ 1."""
    registered = {rule.id: rule for rule in _REGISTRY}
    rule = registered.get(str(rule_id)) or _combined_rule(str(rule_id))
    return registered.get(rule.id, rule)


def _combined_rule(rule_id: str) -> Rule:
    match = re.fullmatch(r"(sum|max|l([0-9]{1,9}(?:\.[0-9]{1,15})?))-([A-Z]+)", rule_id)
    if not match or match[3] not in COSTS:
        others = ", ".join(rule.id for rule in _REGISTRY if rule.cost not in COSTS)
        raise InputError(
            _("There is no rule “%(rule)s”. Use %(others)s, or sum-X, max-X or l2-X with X from %(costs)s.")
            % {"rule": rule_id, "costs": ", ".join(COSTS), "others": others}
        )
    cost, p = match[3], float(match[2] or 1)
    if p < 1:
        raise InputError(_("The power in “%(rule)s” must be 1 or more.") % {"rule": rule_id})
    if p > 1:
        return Rule(f"l{_decimal(p)}-{cost}", cost=cost, aggregation="norm", p=p)
    aggregation: Aggregation = "max" if match[1] == "max" else "sum"
    return Rule(f"{aggregation}-{cost}", cost=cost, aggregation=aggregation)


def listed_rules() -> list[Rule]:
    """The rules to offer in a menu, the recommended ones first."""
    combined = [f"{aggregation}-{cost}" for cost in COSTS for aggregation in ("sum", "max", "l2")]
    ids = dict.fromkeys([*RECOMMENDED, *(rule.id for rule in _REGISTRY), *combined])
    return [find_rule(rule_id) for rule_id in ids]


def scoring_rule(h: Callable[[int], float]) -> Rule:
    """The rule that orders jobs by descending Σ h(total duration − hi), for any increasing h."""
    points = find_rule("psf-borda")
    wording = Wording(points.title, points.summary, points.guidance, "score(j) = Σ_v h(total − hi_vj)")
    return Rule("psf-custom", wording, procedure=partial(direct.by_score, h))


def _decimal(number: float) -> str:
    return repr(number).removesuffix(".0")

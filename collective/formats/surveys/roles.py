"""Settling each column's role: what was found, what the user said, and what must be asked."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from collective.formats.ballot_box import BallotBox
from collective.formats.mapping import (
    UNDECIDED,
    UNUSED,
    ColumnMap,
    ColumnsUnclear,
    chosen_heading,
    chosen_roles,
    chosen_sheets,
)
from collective.formats.reading import AmbiguityError, choose, shorten, words
from collective.formats.surveys.finding import find_by_jobs, find_questions
from collective.formats.surveys.number_columns import NumberColumns
from collective.formats.surveys.order_cells import order_column
from collective.formats.surveys.ordinals import is_bare_number, is_blank
from collective.formats.surveys.position_columns import PositionColumns, counting_headings
from collective.formats.surveys.question import Question, below, filled, heads_columns, mostly, top_rows
from collective.formats.surveys.rank_columns import RankColumns, names_in_headings
from collective.formats.surveys.rank_words import with_plain_ranks
from collective.formats.surveys.voter_columns import VoterColumns
from collective.formats.tables import NO_HEADING, Row, Table, column_letter
from collective.translation import gettext as _

_RANKING_ROLES = {"rank", "place", "order", "voter"}
_COUNT = re.compile(
    r"count|(?:number of |nombre de |numero de |liczba )?"
    r"(?:ballots|voters|bulletins|votants|papeletas|votantes|glosow|wyborcow)"
)
_PERHAPS_COUNT = re.compile(
    r"(?:number of )?(?:votes|responses)|weight|frequency|multiplicity|n|poids|peso|waga|votos|voix"
)


def ballot_roles() -> dict[str, str]:
    return {
        UNUSED: _("Not used"),
        "rank": _("The rank of one item"),
        "place": _("The item in one place"),
        "order": _("The whole order"),
        "count": _("Number of voters"),
        "item": _("The items’ names"),
        "voter": _("One voter’s ballot"),
    }


@dataclass
class Ranking:
    question: Question
    mapping: ColumnMap
    given: dict[int, str]  # the roles that the user chose

    @property
    def count_column(self) -> int | None:
        return next((column for column, role in self.mapping.roles.items() if role == "count"), None)

    def is_open(self, column: int) -> bool:
        return column >= 0 and column not in self.mapping.roles and column not in self.given

    def ask_about(self, column: int) -> ColumnsUnclear:
        self.mapping.roles[column] = UNDECIDED
        message = _("Column %(column)s may be part of the ranking. Say what it holds.")
        return ColumnsUnclear(message % {"column": column_letter(column)}, self.mapping)

    def check_nothing_is_dropped(self, box: BallotBox, had_list: bool) -> None:
        """Call it once the jobs are known."""
        question = self.question
        for column in [*(c for c in question.doubts() if c not in self.given), *self._continuations(box)]:
            raise self.ask_about(column)
        if had_list or self.given or all(name.isdecimal() for name in box.jobs.names):
            return
        # With these jobs as its list, the file must read the same.
        for again in find_by_jobs([question.table], box.jobs):
            if not set(again.columns).isdisjoint(question.columns):
                for column in sorted(set(again.columns) - set(question.columns)):
                    raise self.ask_about(column)

    def _continuations(self, box: BallotBox) -> Iterator[int]:
        question = self.question
        rows = below(question.table, question.heading)
        for column in filter(self.is_open, range(min(question.columns) - 1, max(question.columns) + 2)):
            used = [row for row in rows if not is_blank(row.cell(column))][:200]
            # People who gave up leave only bookkeeping, which says little.
            used = [row for row in used if filled([row], question.columns)] or used
            verdicts = Counter(question.goes_on(row, column, box.jobs) for row in used)
            if verdicts[True] and verdicts[True] >= max(4 * verdicts[False], verdicts[None] / 3):
                yield column


def settle(tables: list[Table], whole_lines: Table | None, box: BallotBox) -> Ranking:
    """`whole_lines` is a text file's other reading: a single column, whose orders are not in quotes."""
    answers = box.answers
    sheets = [table.name for table in tables if table.name]
    tables = chosen_sheets(answers, tables)
    given = chosen_roles(answers, ballot_roles())
    wants_screen = answers.get("columns") == "show"
    try:
        tables = [with_plain_ranks(table, box) for table in tables]
        found = find_questions(tables, None if any(given) else whole_lines, box)
    except AmbiguityError:
        if not wants_screen:
            raise
        found = []
    guess = _choose_question(found, given, box, wants_screen)
    table = guess.table if guess else _likely_table(tables, None if any(given) else whole_lines)
    heading = chosen_heading(answers, table, guess.heading if guess else _likely_heading(table))
    guessed = guess.roles(box) if guess else {}
    kinds = _RANKING_ROLES.intersection(given.values())
    roles = (guessed if kinds <= set(guessed.values()) else {}) | given
    mapping = ColumnMap(table, heading, {c: role for c, role in roles.items() if role != UNUSED}, sheets)
    ranking = {column: role for column, role in mapping.roles.items() if role != "count"}
    if ranking and "count" not in roles.values():
        mapping.roles |= dict.fromkeys(_count_columns(mapping, roles, box, wants_screen), "count")
    if wants_screen:
        raise ColumnsUnclear(_("Say what each column holds."), mapping)
    if any(column >= table.width for column in ranking) and heading is not NO_HEADING:
        message = _("The table has no column %(column)s.")
        raise ColumnsUnclear(message % {"column": column_letter(max(ranking))}, mapping)
    if list(roles.values()).count("count") > 1:
        raise ColumnsUnclear(_("Only one column can hold the number of voters."), mapping)
    if guess and ranking == guessed and "heading-row" not in answers and not given:
        return Ranking(guess, mapping, given)
    return Ranking(_question_from(mapping, guess if ranking == guessed else None, box), mapping, given)


def _choose_question(
    questions: list[Question], given: dict[int, str], box: BallotBox, wants_screen: bool
) -> Question | None:
    if not questions:
        return None
    if "question" not in box.answers:
        if chosen := {column for column, role in given.items() if role in _RANKING_ROLES}:
            return max(questions, key=lambda question: len(chosen.intersection(question.columns)))
        if len(questions) == 1 or wants_screen:
            return questions[0]
    choices = {
        str(number): f"{shorten(question.wording() or question.heading.cell(question.columns[0]), 100)} "
        f"({question.location()})".strip()
        for number, question in enumerate(questions, 1)
    }
    prompt = _("The file holds several rankings. Which one should be read?")
    return questions[int(choose(box.answers, "question", prompt, choices)) - 1]


def _likely_table(tables: list[Table], whole_lines: Table | None) -> Table:
    table = max(tables, key=lambda table: len(table.sample))
    is_one_column = 2 * sum(len(row.cells) == 1 for row in table.sample) >= len(table.sample)
    return whole_lines if whole_lines and is_one_column else table


def _likely_heading(table: Table) -> Row:
    rows = top_rows(table)
    fullest = max(rows, key=lambda row: sum(map(bool, row.cells)), default=NO_HEADING)
    return fullest if heads_columns(fullest) else NO_HEADING


def _question_from(mapping: ColumnMap, guess: Question | None, box: BallotBox) -> Question:
    """`guess` is what was found, if it has the same columns."""
    table, heading = mapping.table, mapping.heading
    kinds = _RANKING_ROLES.intersection(mapping.roles.values())
    columns = sorted(column for column, role in mapping.roles.items() if role in kinds)
    names = [column for column, role in mapping.roles.items() if role == "item"]
    if not kinds:
        raise ColumnsUnclear(
            _("It is not clear which columns hold the ranking. Say what each holds."), mapping
        )
    is_mixed = len(kinds) > 1 or len(names) > (kinds == {"voter"})
    if is_mixed or ("voter" in kinds and "count" in mapping.roles.values()):
        raise ColumnsUnclear(_("These roles do not go together. Choose one layout for the ranking."), mapping)
    if kinds == {"voter"}:
        return VoterColumns(table, heading, columns, names[0] if names else None)
    if kinds == {"order"}:
        if len(columns) > 1:
            raise ColumnsUnclear(_("Only one column can hold the whole order."), mapping)
        return order_column(table, heading, columns[0])
    if kinds == {"rank"}:
        if isinstance(guess, RankColumns) and guess.heading == heading:
            return guess
        return RankColumns(table, heading, columns, names_in_headings(heading, columns, box.jobs))
    columns = next((group for group in counting_headings(heading) if sorted(group) == columns), columns)
    cells = filled(below(table, heading), columns)
    if mostly(cells, lambda cell: is_bare_number(cell) and not box.jobs.is_numeric_name(cell)):
        return NumberColumns(table, heading, columns, "jobs")
    return PositionColumns(table, heading, columns, is_chosen=True)


def _count_columns(mapping: ColumnMap, taken: dict[int, str], box: BallotBox, quietly: bool) -> list[int]:
    if "voter" in taken.values():
        return []
    rows = below(mapping.table, mapping.heading)
    for column, cell in enumerate(mapping.heading.cells):
        heading = " ".join(words(cell[:40]))
        is_count = _COUNT.fullmatch(heading)
        if column in taken or not (is_count or _PERHAPS_COUNT.fullmatch(heading)):
            continue
        cells = filled(rows, [column])
        counts_rows = len(cells) > 3 and cells == [str(number) for number in range(1, len(cells) + 1)]
        if not mostly(cells, re.compile(r"\d+(?:[.,]\d+)?").fullmatch):
            continue
        if "counts" not in box.answers and is_count and not counts_rows:
            return [column]
        prompt = _("Does the column “%(name)s” say how many voters cast each row?") % {"name": shorten(cell)}
        choices = {"yes": _("Yes"), "no": _("No: each row is one voter")}
        if (
            box.answers.get("counts") if quietly else choose(box.answers, "counts", prompt, choices)
        ) == "yes":
            return [column]
    return []

import csv
import io

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from preflibtools.instances import OrdinalInstance

from collective.formats.ballots import read_ballots
from collective.formats.cells import guard_cell, unguard_cell
from collective.formats.export import csv_lines, pabulib_lines, preflib_lines, preflib_type
from collective.formats.places import pack_order, unpack_order
from collective.formats.reading import tidy
from tests.formats.samples import JOBS, ORDERS, packed

AWKWARD = [
    "=1+1",
    "'=1+1",
    "@x",
    "-",
    "1",
    "2nd",
    "Ballots",
    "Rank of x",
    'a;"b",c',
    "x [y]",
    "Park",
    "park",
    "# DATA TYPE: x",
]
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=40)


@st.composite
def votes(draw):
    name = st.sampled_from(AWKWARD) | st.text(max_size=12).map(tidy).filter(bool)
    names = draw(st.lists(name, min_size=1, max_size=7, unique=True))
    ranks = st.lists(st.integers(0, len(names)), min_size=len(names), max_size=len(names)).filter(any)
    places = ranks.map(lambda row: pack_order(unpack_order(bytes(row)), names))
    return names, draw(st.dictionaries(places, st.integers(1, 50), min_size=1, max_size=8))


@seeded
@given(votes())
@pytest.mark.slow
def test_both_exports_import_again_to_the_same_ballots(vote):
    names, ballots = vote
    for lines in (preflib_lines("Works\n2027", names, ballots.items()), csv_lines(names, ballots.items())):
        data = "".join(lines).encode()
        for file in (read_ballots(data), read_ballots(data, names)):
            assert (file.job_names, file.ballots, file.skipped) == (names, ballots, [])


@seeded
@given(votes())
def test_a_pabulib_export_imports_again_with_its_ties_prices_and_budget(vote):
    names, ballots = vote
    assume(len({name.casefold() for name in names}) == len(names))
    prices = [1000 * number for number in range(len(names))]
    data = "".join(pabulib_lines("Works;\n2027", names, ballots.items(), prices, 2500, "PLN")).encode()
    for file in (read_ballots(data), read_ballots(data, names)):
        assert (file.job_names, file.ballots, file.skipped, file.notes) == (names, ballots, [], [])
        assert (list(file.prices.values()), file.budget, file.currency) == (prices, 2500, "PLN")


@pytest.mark.parametrize(
    ("orders", "data_type"),
    [(ORDERS, "soc"), ([[2], [3, 1]], "soi"), ([[2, [1, 3], 4]], "toc"), ([[[1, 3], 4], [2]], "toi")],
)
def test_preflibtools_reads_the_export(orders, data_type, tmp_path):
    ballots = packed(orders)
    assert preflib_type(ballots.items()) == data_type
    path = tmp_path / f"ballots.{data_type}"
    path.write_text("".join(preflib_lines("Works", JOBS, ballots.items())), encoding="utf-8")
    instance = OrdinalInstance(str(path))
    assert (instance.num_voters, list(instance.alternatives_name.values())) == (len(orders), JOBS)
    assert instance.infer_type() == data_type
    assert {pack_order(order, JOBS): count for order, count in instance.multiplicity.items()} == ballots


def test_an_export_does_not_show_the_order_of_arrival():
    ballots = [(pack_order(order, JOBS), 1) for order in ORDERS]
    assert list(csv_lines(JOBS, ballots)) == list(csv_lines(JOBS, reversed(ballots)))


def test_no_exported_cell_is_a_formula():
    text = "".join(csv_lines(AWKWARD, packed([[1]], AWKWARD).items())).removeprefix("\ufeff")
    assert not any(
        cell.startswith(("=", "+", "-", "@")) for row in csv.reader(io.StringIO(text)) for cell in row
    )


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@a", " =1", "\t1", "\r1", "'=1", "＝1"])
def test_a_guarded_cell_is_text_and_can_be_restored(text):
    assert guard_cell(text) == "'" + text
    assert unguard_cell(guard_cell(text)) == text


def test_ordinary_cells_are_left_alone():
    assert [guard_cell(text) for text in ("", "a=b", "'s-Hertogenbosch")] == ["", "a=b", "'s-Hertogenbosch"]

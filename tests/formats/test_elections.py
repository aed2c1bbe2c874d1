import pytest

from collective.errors import InputError
from collective.formats.ballots import read_ballots
from tests.formats.elections import FILES, NAMES
from tests.formats.samples import JOBS, packed, question_from
from tests.shared import SHARED, needs_shared

EXPECTED = packed([[4, [1, 3]], [4, [1, 3]], [2]])


@pytest.mark.parametrize("kind", FILES)
def test_ties_counts_and_partial_ballots_are_read(kind):
    file = read_ballots(FILES[kind])
    assert (file.job_names, file.ballots, file.voters, file.skipped) == (JOBS, EXPECTED, 3, [])


@pytest.mark.parametrize("kind", FILES)
def test_jobs_are_matched_by_name_and_not_by_position(kind):
    file = read_ballots(FILES[kind].encode("cp1252"), ["PARK", "ring road,  north", "Ecole", "Tunnel"])
    assert file.ballots == {places[::-1]: count for places, count in EXPECTED.items()}


def test_other_names_are_asked_about():
    others = ["a", "b", "c", "d"]
    assert question_from(read_ballots, FILES["blt"], others).key == "match"
    assert read_ballots(FILES["blt"], others, {"match": "position"}).ballots == EXPECTED

    renamed = [*JOBS[:3], "Garden"]
    question = question_from(read_ballots, FILES["blt"], renamed)
    assert (question.key, list(question.choices)) == ("item:Park", ["4", "0"])
    assert read_ballots(FILES["blt"], renamed, {"item:Park": "4"}).ballots == EXPECTED
    without = read_ballots(FILES["blt"], renamed, {"item:Park": "0"})
    assert (without.ballots, without.unranked()) == (packed([[[1, 3]], [[1, 3]], [2]]), ["Garden"])


def test_files_that_declare_no_names_are_read():
    assert read_ballots("2: 4,{1,3}\n1: 2", JOBS).ballots == EXPECTED
    assert read_ballots("2: 4,{1,3}\n1: 2").job_names == ["1", "2", "3", "4"]
    assert read_ballots("2:Park>Tunnel=[Ring road, north]\n1:École", JOBS).ballots == EXPECTED


def test_faulty_lines_are_skipped_with_their_cause():
    file = read_ballots(
        f"# DATA TYPE: soc\n{NAMES}1: 1,2,3,4\n1: 1,1,2,3\n\n1: 1,2,3,9\n1: 1,2\nhello\n1: 1 2,3\n-1: 1"
    )
    assert file.voters == 1
    causes = {
        7: "twice",
        9: "“9”",
        10: "leaves an item out",
        11: "not written",
        12: "not written",
        13: "not written",
    }
    assert [row.row for row in file.skipped] == list(causes)
    assert all(causes[row.row] in row.cause for row in file.skipped)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FILES["preflib"].removesuffix("1: 2\n"), "declares 3 voters but holds 2"),
        (FILES["old preflib"].removesuffix("1,2\n"), "declares 3 voters but holds 2"),
        (FILES["blt"].partition('"École"')[0], "ends too early"),
        ("2 1\n1 1 2 0\n", "ends too early"),
        (NAMES, "no ballot"),
        (NAMES.replace("Park", "Tunnel") + "1: 1", "Two items are called “Tunnel”"),
        ("# DATA TYPE: wmd\n1, 2, 3", "of type “wmd”"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_broken_file_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_ballots(text)


@needs_shared
def test_the_public_data_imports_whole():
    files = {path.name: read_ballots(path.read_bytes()) for path in (SHARED / "data").glob("0*")}
    assert {name: (file.voters, len(file.job_names), file.skipped) for name, file in files.items()} == {
        "00001-00000002.soi": (29988, 9, []),
        "00002-00000002.toc": (488, 5, []),
        "00009-00000001.soc": (146, 9, []),
        "00009-00000001-old-format.soc": (146, 9, []),
        "00009-00000002.soc": (153, 7, []),
    }
    assert files["00009-00000001.soc"].ballots == files["00009-00000001-old-format.soc"].ballots


PABULIB = """META
key;value
vote_type;ordinal
budget;1000,5
num_votes;3
PROJECTS
name;cost;project_id
Park;250.75;P1
"Hall; roof";90;2
Park;;x
VOTES
vote;voter_id
x,P1;1
2;2
1;3
"""


def test_pabulib_projects_go_by_their_ids():
    file = read_ballots(PABULIB)
    assert file.job_names == ["Park (P1)", "Hall; roof", "Park (x)"]
    assert (file.ballots, file.prices, file.budget) == (packed([[3, 1], [2]], "abc"), {1: 251, 2: 90}, 1001)
    assert [str(row) for row in file.skipped] == ["Row 15: “1” is not one of the items."]
    assert read_ballots(PABULIB, ["x", "Hall; roof", "P1"]).ballots == packed([[1, 3], [2]], "abc")
    assert "declares 3 voters but holds 2" in read_ballots(PABULIB.removesuffix("1;3\n")).notes[0]


def test_other_pabulib_votes_are_refused_by_their_type():
    with pytest.raises(InputError, match="of type “approval”"):
        read_ballots(PABULIB.replace("ordinal", "approval"))

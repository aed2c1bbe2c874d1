import pytest

from collective.errors import InputError
from collective.formats.voters import read_voters
from tests.formats.samples import as_ods, as_xlsx, question_from

ADDRESSES = ["ann@example.org", "o'neil+x@mail.example.org"]
ROWS = [["Voters 2027"], [], ["Name", "E-mail"], ["Ann", ADDRESSES[0]], ["Ó Néill", ADDRESSES[1]]]


@pytest.mark.parametrize(
    "data",
    [
        "\n".join(ADDRESSES).encode("utf-8-sig"),
        "\r".join(ADDRESSES).upper().encode("utf-16"),
        ", ".join(ADDRESSES),
        " ".join(ADDRESSES),
        '"Lee, Ann" <{}>; Pat O\'Neil <{}>;'.format(*ADDRESSES),
        "Lee, Ann <{}>, {} (Pat)".format(*ADDRESSES),
        "Email\nmailto:{}\n\u200b{}\xa0".format(*ADDRESSES),
        "Nom;Courriel\nZoë;{}\nÉric;{}".format(*ADDRESSES).encode("cp1252"),
        as_xlsx([["Read me"]], ROWS),
        as_ods(ROWS),
    ],
    ids=lambda data: repr(data[:10]),  # a workbook holds its time of writing from here on
)
def test_addresses_are_read_as_people_list_them(data):
    voters = read_voters(data)
    assert (voters.addresses, voters.skipped) == (ADDRESSES, [])


def test_every_skipped_row_has_its_number_and_cause_but_no_name():
    voters = read_voters(
        "name,email\nAnn,a@x.org\nBob,\n\nCy,A@X.org\nDi,di@x\nEd,ed fox@x.org\nFay,f@@x.org"
    )
    assert voters.addresses == ["a@x.org"]
    assert list(map(str, voters.skipped)) == [
        "Row 3: It has no email address.",
        "Row 5: “a@x.org” is already in row 2.",
        "Row 6: “di@x” is not a valid email address.",
        "Row 7: “ed fox@x.org” has a space in it. If a name comes first, put < and > around the address.",
        "Row 8: “f@@x.org” is not a valid email address.",
    ]


def test_two_columns_of_addresses_are_asked_about():
    data = "Email,Carer's email\na@x.org,b@x.org"
    assert question_from(read_voters, data).choices == {"A": "Email", "B": "Carer's email"}
    assert read_voters(data, {"email-column": "B"}).addresses == ["b@x.org"]


def test_a_list_without_addresses_is_refused():
    with pytest.raises(InputError, match="No email addresses"):
        read_voters("Ann\nBob")


def test_a_domain_has_one_spelling_and_is_never_changed_into_another():
    voters = read_voters(
        "ben@Bücher.example\nben@xn--bcher-kva.example\ndev@straße.example\ndev@strasse.example"
    )
    assert voters.addresses == ["ben@bücher.example", "dev@straße.example", "dev@strasse.example"]
    assert list(map(str, voters.skipped)) == ["Row 2: “ben@bücher.example” is already in row 1."]


@pytest.mark.parametrize(
    "entry", ["\u202aann@example.org\u202c", "ann\u200e@\u2066example.org\u2069", "Ann Roe ann@example.org"]
)
def test_direction_marks_and_a_name_are_no_part_of_an_address(entry):
    assert read_voters(entry).addresses == ["ann@example.org"]


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("müller@example.org", "other than a to z before the @"),
        ("Jo Smith jo smith@example.org", "has a space"),
        ("ann@☃.example", "not a valid"),
        ("ann@-.example", "not a valid"),
        (f"ann@{'ü' * 60}.example", "not a valid"),
    ],
)
def test_a_refusal_names_its_cause(entry, cause):
    (skipped,) = read_voters(f"bob@example.org\n{entry}").skipped
    assert cause in skipped.cause

import pytest

from collective.errors import InputError
from collective.formats.places import pack_order, unpack_order
from tests.formats.samples import JOBS


def test_a_tied_and_partial_order_survives_packing():
    places = pack_order([3, [4, 1]], JOBS)
    assert places == bytes([2, 0, 1, 2])
    assert unpack_order(places) == [[3], [1, 4]]


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ([], "empty"),
        ([[]], "empty"),
        ([1, [2, 1]], "“Tunnel” appears twice"),
        ([5], "no item “5”"),
        ([0], "no item “0”"),
        ([True], "no item “True”"),
        (["1"], "no item “1”"),
        ([[[1]]], "no item"),
    ],
)
def test_a_faulty_order_is_refused_with_its_cause(order, cause):
    with pytest.raises(InputError, match=cause):
        pack_order(order, JOBS)

"""A vote that waits for its tally. The file named after its rule is the gate: see gated.py."""

from ballots.setup.lifecycle.actions import close_consultation
from tests import making

HELD_RULE = "psf-borda"


def closed(owner, rule=HELD_RULE):
    consultation = making.opened(owner, rule=rule)
    making.vote(consultation, [3, 2, 1])
    close_consultation(consultation, owner)
    return consultation

"""Jobs name their kind of crew, so they follow it when it is renamed."""

from collections.abc import Mapping, Sequence
from typing import Any

from ballots.setup.checks import one_line
from collective.formats.lists.sharing import word_key


def kind_after(kinds: Sequence[Mapping[str, Any]], name: str) -> str:
    """What a job's kind is called once these `kinds` are saved, each of which may say what it `was`.

    A kind that is gone keeps its name on its jobs, so that listing it again loses nothing.
    """
    for field in ("was", "name"):
        for kind in kinds:
            if name and word_key(one_line(kind.get(field, ""))) == word_key(name):
                return one_line(kind["name"])
    return name

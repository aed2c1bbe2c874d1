"""Changing a bundle so that only a recount can tell."""

from collective.recount.bundle import BundleWriter, closing_text


def resealed(bundle):
    """As a forger would, who knows how the digests and checksums are made."""
    return b"".join(BundleWriter(bundle)) + closing_text({}, [])


def slots_in(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from slots_in(node[key])

"""The packed canonical form of small motifs, against the general canonical labelling."""

import random

import pytest

from sandslash_compiler.analysis import canonical_key
from sandslash_compiler.engines.extension.codes import CodeLayout


@pytest.mark.parametrize(
    "layout", [CodeLayout(6), CodeLayout(4, True), CodeLayout(4, False, True, 1)]
)
def test_codes_are_equal_just_when_motifs_are_isomorphic(layout):
    rng = random.Random(1)
    codes = [rng.getrandbits(layout.bits) for _ in range(400)]
    pairs = zip(codes, layout.canonical(codes), strict=True)
    raw, canonical = zip(*(pair for pair in pairs if layout.is_connected(pair[1])), strict=True)
    motifs = list(layout.motifs(raw, ["x", "y"]))
    keys = list(map(canonical_key, motifs))
    assert len(set(keys)) == len(set(canonical)) == len(set(zip(keys, canonical, strict=True)))
    assert len(set(keys)) < len(set(raw))

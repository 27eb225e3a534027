def test_the_units_under_sanitizers(sanitized):
    sanitized(
        "from motifs import test_bicliques, test_cliques, test_directed, test_significance\n"
        "for seed in range(6): test_bicliques.check(seed), test_cliques.check(seed)\n"
        "test_directed.check_orbits(1)\n"
        "test_significance.check_what_is_kept(1000)\n"
        "test_significance.ss.significance(4, test_significance.DIGRAPH, 3)",
        flags="-O0",
    )

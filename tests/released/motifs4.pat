# The induced 4-vertex motifs by local counting. Only cliques and cycles are searched for.
#
# The neighbours of an edge's two ends are shared by both, or private to one. Any two of them make
# a motif with the edge. Which motif depends on whether they are adjacent, so each total below
# mixes two motifs, and the finishing step takes them apart, from the densest down.

search motifs4 on 2-clique {
    totals two_shared, shared_and_private, private_apart, private_together

    local_reduce at 1 %{
        vertex_t a = vertex(0), b = vertex(1);
        support_t shared = count_common(neighbours(a), neighbours(b));
        support_t only_a = degree(a) - 1 - shared, only_b = degree(b) - 1 - shared;
        add(two_shared, shared * (shared - 1) / 2);
        add(shared_and_private, shared * (only_a + only_b));
        add(private_apart, only_a * only_b);
        add(private_together, (only_a * (only_a - 1) + only_b * (only_b - 1)) / 2);
    %}

    finish 4-clique = count(4-clique)
    finish diamond = two_shared - 6 * "4-clique"
    finish 4-cycle = count(4-cycle) - diamond - 3 * "4-clique"
    finish tailed-triangle = (shared_and_private - 4 * diamond) / 2
    finish 4-path = private_apart - 4 * "4-cycle"
    finish 3-star = (private_together - "tailed-triangle") / 3
}

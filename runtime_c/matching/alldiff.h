/* Whether the unbound vertices can still be given distinct candidates (Hall's condition).
 *
 * A bipartite matching is kept from one node to the next, and mended where a domain has lost its
 * mate. Domains only grow when a choice is taken back, so the matching needs no undoing.
 */
#include "matching/domains.h"

static void divorce(state_t *s, int u) {
    if (has(&s->mated, u)) s->suitors[s->mates[u]] = 0;
    s->mated &= ~only(u);
}

/* Finds u a mate along an augmenting path. If there is none, `visited` holds a Hall set. */
static bool find_mate(state_t *s, int u, const set_t *competing, set_t *visited) {
    const domain_t *domain = &s->domains[u];
    *visited |= only(u);
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t i = 0; i < domain->blocks; i++)
            FOR_EACH_IN_BLOCK(x, domain->at[i]) {
                const int suitor = s->suitors[x] - 1;
                if (suitor >= 0 && has(competing, suitor)) {
                    if (!pass || has(visited, suitor) || !find_mate(s, suitor, competing, visited))
                        continue;
                } else if (suitor >= 0) {
                    divorce(s, suitor);
                }
                divorce(s, u);
                s->mates[u] = x, s->suitors[x] = u + 1, s->mated |= only(u);
                return true;
            }
    return false;
}

/* Mends the matching after these domains have changed. False if it cannot be made whole. */
static bool all_can_differ(state_t *s, const set_t *changed) {
    const set_t competing = s->now.unbound & s->now.explicit;
    FOR_EACH(u, competing & *changed & s->mated)
        if (!contains(&s->domains[u], s->mates[u])) divorce(s, u);
    FOR_EACH(u, competing & ~s->mated) {
        set_t visited = NO_VERTICES;
        if (find_mate(s, u, &competing, &visited)) continue;
        s->conflict = NO_VERTICES;
        FOR_EACH(w, visited) s->conflict |= s->domains[w].reason, s->weights[w] += s->learning;
        return false;
    }
    return true;
}

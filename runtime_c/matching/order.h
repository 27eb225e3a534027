/* Which vertex to branch on, and which of its candidates need not be tried. */
#include "matching/propagate.h"

/* Twins are bound in their partial order, so the rest of them keep equal domains. */
SS_INLINE bool waits_for_twin(const state_t *s, int u) {
    return any(s->space.below[u] & s->space.twins[u] & s->now.unbound);
}

/* How many of u's candidates, from the lowest on, leave enough above them for the vertices that
 * must be above it and have the same domain, as its twins do. */
SS_INLINE uint32_t viable_candidates(const state_t *s, int u) {
    const domain_t *domain = &s->domains[u];
    uint32_t later = 0;
    FOR_EACH(w, s->space.above[u] & s->now.unbound & s->now.explicit)
        later += same_domain(domain, &s->domains[w]);
    return domain->size > later ? domain->size - later : 1;
}

/* For a count: few candidates and many edges, which soon cuts the rest into parts and leaves. */
SS_INLINE float counting_cost(const state_t *s, int u) {
    const set_t near = s->space.joined[u] & s->now.unbound;
    const float size = s->domains[u].size, edges = size_of(near);
    if (!edges) return 1e20f * size;
    return size / (edges * edges);
}

/* For finding matches: few candidates, and many failures at it or its neighbours (dom/wdeg).
 * Leaves come last, and the one with most candidates last of all, where rows cost least. */
SS_INLINE float finding_cost(const state_t *s, int u) {
    const set_t near = s->space.joined[u] & s->now.unbound;
    const float size = s->domains[u].size, edges = size_of(near);
    if (!edges) return s->weights[u] ? size / s->weights[u] : 1e20f * size;
    return size / (edges + s->weights[u]);
}

SS_INLINE int choose_vertex(const state_t *s, bool counting) {
    int best = -1;
    float least = 0;
    FOR_EACH(u, s->now.unbound) {
        const bool adaptive = uses(s, SS_ADAPTIVE);
        if (adaptive && waits_for_twin(s, u)) continue;
        const float cost = !adaptive ? 0 : counting ? counting_cost(s, u) : finding_cost(s, u);
        if (best < 0 || cost < least || (cost == least && s->space.ranks[u] < s->space.ranks[best]))
            best = u, least = cost;
    }
    return best;
}

/* Whether equivalent candidates of u lead to subtrees that mirror each other. They are numbered
 * next to each other, so swapping two can break no partial order but u's own. */
SS_INLINE bool keeps_equivalence(const state_t *s, int u) {
    return uses(s, SS_EQUIVALENCE) && !any(ordered_with(&s->space, u) & s->now.unbound);
}

/* The choices that a failure of all u's candidates rests on, beside those of each failure. */
SS_INLINE set_t premises_of(const state_t *s, int u) {
    set_t premises = s->domains[u].reason;
    FOR_EACH(w, ordered_with(&s->space, u)) premises |= s->domains[w].reason;
    return premises;
}

/* Goes through a domain in ascending order, and after its end starts again. */
typedef struct {
    const block_t *begin, *end, *at;
    uint32_t bits;
} candidate_cursor;

/* A cursor at the candidate that has `skipped` others before it. */
SS_INLINE candidate_cursor cursor_at(const domain_t *domain, uint32_t skipped) {
    const block_t *at = domain->at;
    for (; skipped >= (uint32_t)__builtin_popcount(at->bits); at++)
        skipped -= __builtin_popcount(at->bits);
    uint32_t bits = at->bits;
    while (skipped--) bits &= bits - 1;
    return (candidate_cursor){domain->at, domain->at + domain->blocks, at, bits};
}

SS_INLINE vertex_t peek(const candidate_cursor *cursor) {
    return 32 * cursor->at->index + __builtin_ctz(cursor->bits);
}

SS_INLINE vertex_t take(candidate_cursor *cursor) {
    const vertex_t x = peek(cursor);
    if (!(cursor->bits &= cursor->bits - 1)) {
        if (++cursor->at == cursor->end) cursor->at = cursor->begin;
        cursor->bits = cursor->at->bits;
    }
    return x;
}

/* Whether the cursor's next candidate is equivalent to x, the one that it gave last. */
SS_INLINE bool equivalent_follows(const state_t *s, const candidate_cursor *cursor, vertex_t x) {
    return peek(cursor) == x + 1 && s->space.equivalent[x + 1];
}

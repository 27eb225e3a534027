/* What follows from a choice: forward checking, and arc consistency where that is cheap.
 *
 * A vertex with one candidate left is bound at once. Each function that can fail gives false and
 * leaves the cause in `conflict`. The domains that result depend on the choices alone, so every
 * thread and every machine sees the same search tree.
 */
#include "matching/alldiff.h"

/* Looking ahead from a larger domain seldom removes anything. */
enum { LOOKAHEAD_SIZE = 32, LOOKAHEAD_BLOCKS = 1024 };

/* Marks the neighbours of a candidate in a relation. Gives the number of blocks that it read. */
SS_INLINE int64_t mark_row(state_t *s, int relation, vertex_t x) {
    const int64_t *offsets = s->space.rows[2 * relation];
    const block_t *blocks = s->space.rows[2 * relation + 1];
    marks_t marks = s->marks;
    for (int64_t i = offsets[x], end = offsets[x + 1]; i < end; i++) mark(&marks, blocks[i]);
    s->marks.size = marks.size;
    return offsets[x + 1] - offsets[x];
}

/* Marks the neighbours of all of a domain, unless that means reading more than `most` blocks. */
static bool mark_rows(state_t *s, int relation, const domain_t *domain, int64_t most) {
    for (uint32_t i = 0; i < domain->blocks; i++)
        FOR_EACH_IN_BLOCK(x, domain->at[i])
            if ((most -= mark_row(s, relation, x)) < 0) return false;
    return true;
}

SS_INLINE set_t targets_of(const state_t *s, int relation, int u) {
    return s->space.targets[relation * s->space.size + u];
}

/* Takes from these explicit domains what the bound vertex b forbids: its own image, the neighbours
 * of that image across anti-edges, and the wrong side of it in a partial order. */
static bool exclude(state_t *s, int b, const set_t *among) {
    const space_t *space = &s->space;
    const vertex_t x = s->images[b];
    FOR_EACH(w, *among & space->rivals[b])
        if (contains(&s->domains[w], x) && !narrow(s, w, OTHER_THAN, x, b)) return false;
    if (!any(*among & (ordered_with(space, b) | space->repelled[b]))) return true;
    FOR_EACH(w, *among & space->above[b]) if (!narrow(s, w, GREATER_THAN, x, b)) return false;
    FOR_EACH(w, *among & space->below[b]) if (!narrow(s, w, LESS_THAN, x, b)) return false;
    bool alive = true;
    for (int r = space->required; alive && r < space->relations; r++) {
        if (!any(*among & targets_of(s, r, b))) continue;
        mark_row(s, r, x);
        FOR_EACH(w, *among & targets_of(s, r, b)) alive = alive && narrow(s, w, UNMARKED, 0, b);
        unmark_all(&s->marks);
    }
    return alive;
}

/* The bound vertices whose images may lie in w's domain, found from whichever side is smaller. */
SS_INLINE set_t possible_holders(const state_t *s, int w) {
    const domain_t *domain = &s->domains[w];
    const set_t rivals = s->space.rivals[w] & s->now.bound;
    if (domain->size >= (uint32_t)size_of(rivals)) return rivals;
    set_t holders = NO_VERTICES;
    for (uint32_t i = 0; i < domain->blocks; i++)
        FOR_EACH_IN_BLOCK(x, domain->at[i]) holders |= only(s->holders[x]);
    return holders;
}

/* Applies the bound vertices to domains that were implicit when those were bound. */
static bool catch_up(state_t *s, const set_t *fresh) {
    set_t relevant = NO_VERTICES;
    FOR_EACH(w, *fresh)
        relevant |= possible_holders(s, w) | s->space.repelled[w] | ordered_with(&s->space, w);
    FOR_EACH(b, relevant & s->now.bound) if (!exclude(s, b, fresh)) return false;
    return true;
}

/* Keeps, in the domains of u's unbound neighbours, only the neighbours of u's candidates. */
static bool restrict_neighbours(state_t *s, int u) {
    const domain_t *domain = &s->domains[u];
    for (int r = 0; r < s->space.required; r++) {
        const set_t targets = targets_of(s, r, u) & s->now.unbound;
        if (!any(targets)) continue;
        if (!mark_rows(s, r, domain, domain->size > 1 ? LOOKAHEAD_BLOCKS : INT64_MAX)) {
            unmark_all(&s->marks);
            continue;
        }
        const set_t fresh = targets & ~s->now.explicit;
        bool alive = true;
        FOR_EACH(w, targets & ~fresh) alive = alive && narrow(s, w, MARKED, 0, u);
        if (alive && any(fresh)) {
            sort_indices(s->marks.used, s->marks.size);
            FOR_EACH(w, fresh) {
                make_explicit(s, w, true);
                s->domains[w].reason = domain->reason;
                alive = alive && (s->domains[w].size || fail(s, w, u));
            }
        }
        unmark_all(&s->marks);
        if (!alive || (any(fresh) && !catch_up(s, &fresh))) return false;
    }
    return true;
}

/* Binds a vertex to the one candidate in its domain. */
static bool bind(state_t *s, int u) {
    const block_t sole = s->domains[u].at[0];
    s->images[u] = 32 * sole.index + __builtin_ctz(sole.bits);
    s->holders[s->images[u]] = u;
    s->now.unbound &= ~only(u), s->now.bound |= only(u);
    const set_t others = s->now.unbound & s->now.explicit;
    return exclude(s, u, &others) && restrict_neighbours(s, u);
}

/* Follows up the changed domains, the smallest first. */
static bool propagate(state_t *s) {
    set_t seen = NO_VERTICES, waiting = NO_VERTICES;
    while (true) {
        seen |= s->changed;
        waiting = (waiting | s->changed) & s->now.unbound;
        s->changed = NO_VERTICES;
        int u = -1;
        uint32_t least = UINT32_MAX;
        const uint32_t most = uses(s, SS_LOOKAHEAD) ? LOOKAHEAD_SIZE : 1;
        FOR_EACH(w, waiting) {
            const uint32_t size = s->domains[w].size;
            if (size > most || (size > 1 && !any(s->space.joined[w] & s->now.unbound)))
                waiting &= ~only(w);
            else if (size < least)
                u = w, least = size;
            if (least == 1) break;
        }
        if (u < 0) return !uses(s, SS_ALLDIFF) || all_can_differ(s, &seen);
        waiting &= ~only(u);
        if (!(least == 1 ? bind(s, u) : restrict_neighbours(s, u))) return false;
    }
}

/* Starts a level, whose changes `undo` can take back. False if there is no memory for it. */
SS_INLINE bool open_level(state_t *s) {
    s->now.choice = ++s->choices;
    s->changed = NO_VERTICES;
    s->conflict = ALL_VERTICES;
    return reserve(s);
}

/* Tries x as the image of u. The caller undoes this, whether or not it fails. */
SS_INLINE bool try_image(state_t *s, int u, vertex_t x) {
    if (!open_level(s)) return false;
    s->now.top[0] = (block_t){x / 32, bit_of(x)};
    push_domain(s, u, 1);
    s->domains[u].blocks = s->domains[u].size = 1;
    s->domains[u].reason = only(u);
    return bind(s, u) && propagate(s);
}

/* Makes sure that u's domain is explicit, so that the search can branch on it. */
static bool ready_to_branch(state_t *s, int u) {
    if (has(&s->now.explicit, u)) return true;
    if (!open_level(s)) return false;
    const set_t fresh = only(u);
    make_explicit(s, u, false);
    return catch_up(s, &fresh);
}

/* Brings a new state to the root of the search tree. False if there is plainly no match. */
static bool enter_root(state_t *s) {
    if (!open_level(s)) return false;
    for (int u = 0; u < s->space.size; u++) {
        const int64_t eager = s->call->numbers[SS_EAGER_BLOCKS];
        int64_t blocks = 0;
        for (uint32_t i = 0; i < s->space.blocks && blocks <= eager; i++)
            blocks += candidates_of(&s->space, u)[i] != 0;
        if (!blocks) return false;
        if (blocks <= eager) make_explicit(s, u, false);
    }
    return propagate(s);
}

/* Counts matches without visiting them.
 *
 * After each choice the unbound vertices fall into parts, with no edge, anti-edge, partial order or
 * shared candidate between them. The parts' counts multiply, and each is remembered by its domains.
 * A part with no edge is counted by arithmetic, and equivalent candidates are tried once.
 * Whatever gives 0 leaves the cause in `conflict`; all vertices, if it left some tasks out.
 */
#include "matching/leaves.h"
#include "matching/memo.h"
#include "matching/sharing.h"

typedef struct {
    state_t state;
    share_t share;
    memo_t *memo;
    leaves_t leaves;
} counter_t;

static wide_t count_unbound(counter_t *c, span_t span);

/* Removes from `rest` the part of its first vertex, and gives that. */
SS_INLINE set_t take_part(const state_t *s, set_t *rest) {
    const space_t *space = &s->space;
    set_t part = uses(s, SS_PARTS) ? only(first_of(*rest)) : *rest, left = *rest & ~part;
    set_t unlinked = part, uncompared = part;
    while (any(left) && any(uncompared)) {
        set_t found = NO_VERTICES;
        if (any(unlinked)) { /* links first, as they cost least */
            FOR_EACH(u, unlinked)
                found |= space->joined[u] | space->repelled[u] | ordered_with(space, u);
        } else {
            const int u = first_of(uncompared);
            uncompared &= ~only(u);
            found = space->rivals[u] & left;
            if (has(&s->now.explicit, u))
                FOR_EACH(w, found & s->now.explicit)
                    if (!overlap(&s->domains[u], &s->domains[w])) found &= ~only(w);
        }
        unlinked = found & left;
        part |= unlinked, uncompared |= unlinked, left &= ~unlinked;
    }
    *rest = left;
    return part;
}

/* The bound vertices that the part's implicit domains have yet to take into account. */
static set_t pending_on(const state_t *s) {
    set_t pending = NO_VERTICES;
    FOR_EACH(w, s->now.unbound & ~s->now.explicit) {
        pending |= (s->space.repelled[w] | ordered_with(&s->space, w)) & s->now.bound;
        FOR_EACH(b, s->space.rivals[w] & s->now.bound & ~pending)
            if (is_candidate(&s->space, w, s->images[b])) pending |= only(b);
    }
    return pending;
}

/* Writes on the stack all that the part's count depends on. */
static memo_key write_key(state_t *s) {
    block_t *const start = s->now.top, *out = start;
    FOR_EACH(u, s->now.unbound) {
        const uint32_t blocks = has(&s->now.explicit, u) ? s->domains[u].blocks : 0;
        *out++ = (block_t){u, blocks};
        for (uint32_t i = 0; i < blocks; i++) *out++ = s->domains[u].at[i];
    }
    FOR_EACH(b, pending_on(s)) *out++ = (block_t){SS_MAX_PATTERN + b, s->images[b]};
    s->now.top = out;
    return key_of(start, out - start);
}

/* Passes on the count of a part that was not searched. If it is 0, all its domains are to blame. */
static wide_t known_count(state_t *s, wide_t count) {
    if (count) return count;
    s->conflict = NO_VERTICES;
    FOR_EACH(u, s->now.unbound | pending_on(s)) s->conflict |= s->domains[u].reason;
    return 0;
}

static wide_t not_counted_here(state_t *s) { return s->conflict = ALL_VERTICES, 0; }

/* Sums over the candidates of one vertex. A failure that it had no part in ends the loop. */
static wide_t count_by_branching(counter_t *c, span_t span) {
    state_t *s = &c->state;
    const int u = choose_vertex(s, true);
    if (!ready_to_branch(s, u)) return 0;
    const level_t level = s->now;
    const uint32_t size = viable_candidates(s, u);
    const int64_t each = tasks_per_child(span, size);
    if (!each && !owns_first(&c->share, span)) return not_counted_here(s);
    candidate_cursor cursor = cursor_at(&s->domains[u], 0);
    set_t conflict = premises_of(s, u);
    wide_t total = 0;
    const bool mirrored = keeps_equivalence(s, u);
    for (uint32_t i = 0, alike; i < size && total != SS_TOO_MANY; i += alike) {
        const vertex_t x = take(&cursor);
        for (alike = 1; mirrored && equivalent_follows(s, &cursor, x + alike - 1); alike++)
            take(&cursor);
        const span_t child = child_span(span, each, i, alike);
        if (is_before_own(&c->share, child)) continue;
        if (!enter_child(&c->share, child)) break;
        const wide_t ways = try_image(s, u, x) ? count_unbound(c, child) : 0;
        undo(s, &level);
        total = ss_plus(total, alike > 1 ? ss_times(ways, alike) : ways);
        if (ways) continue;
        if (!has(&s->conflict, u) && uses(s, SS_BACKJUMP)) return 0;
        conflict |= s->conflict;
    }
    const bool complete = (!each || owns_all(&c->share, span)) && !ss_stopped(s->call);
    s->conflict = complete ? conflict & ~only(u) : ALL_VERTICES;
    return total;
}

/* Counts the part that is now the unbound vertices. The caller undoes what this leaves behind. */
static wide_t count_part(counter_t *c, span_t span) {
    state_t *s = &c->state;
    const bool leaves = only_leaves_remain(s) && classify(s, &c->leaves);
    if (leaves && !owns_first(&c->share, span)) return not_counted_here(s);
    if (leaves && (c->leaves.classes <= 2 || c->leaves.placings <= 8 || !uses(s, SS_MEMO)))
        return known_count(s, count_leaves(&c->leaves));
    if (!uses(s, SS_MEMO)) return count_by_branching(c, span);
    if (!reserve(s)) return not_counted_here(s);
    const memo_key key = write_key(s);
    wide_t count;
    if ((leaves || owns_all(&c->share, span)) && recall(c->memo, key, &count))
        return known_count(s, count);
    count = leaves ? known_count(s, count_leaves(&c->leaves)) : count_by_branching(c, span);
    if ((leaves || owns_all(&c->share, span)) && !ss_stopped(s->call))
        remember(c->memo, key, count);
    return count;
}

SS_INLINE wide_t count_within(counter_t *c, set_t part, span_t span) {
    state_t *s = &c->state;
    const int u = first_of(part);
    if (is_whole(span) && !any(part & ~only(u)) && has(&s->now.explicit, u) && uses(s, SS_LEAVES))
        return s->domains[u].size;
    const level_t level = s->now;
    s->now.unbound = part;
    const wide_t count = count_part(c, span);
    undo(s, &level);
    return count;
}

/* Multiplies the counts of the parts. The largest is given the tasks, and the rest are whole. */
static wide_t count_unbound(counter_t *c, span_t span) {
    set_t rest = c->state.now.unbound, largest = NO_VERTICES;
    wide_t product = 1;
    if (!any(rest)) return owns_first(&c->share, span) ? 1 : not_counted_here(&c->state);
    while (any(rest)) {
        set_t part = take_part(&c->state, &rest);
        if (size_of(part) > size_of(largest)) {
            const set_t smaller = largest;
            largest = part, part = smaller;
        }
        if (any(part) && !(product = ss_times(product, count_within(c, part, WHOLE)))) return 0;
    }
    return ss_times(product, count_within(c, largest, span));
}

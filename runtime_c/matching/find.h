/* Finds matches one by one: to list them, to say whether there is one, and to probe.
 *
 * A search with an unlucky early choice can take for ever. So a probe first restarts again and
 * again with other candidates, and learns at which vertices it fails (Boussemart's dom/wdeg). The
 * full search then orders by those weights, and starts at the match that the probe found.
 */
#include "matching/order.h"
#include "matching/sharing.h"

typedef enum { LISTING, DECIDING, PROBING } purpose_t;

typedef struct {
    state_t state;
    share_t share;
    purpose_t purpose;
    ss_rows rows;
    int64_t row[SS_MAX_PATTERN];
    int64_t failures_left; /* until a probe restarts */
    bool frugal;           /* whether this run saves the candidates of high degree */
    uint64_t random;       /* 0 to try candidates in order */
} finder_t;

/* How many of u's candidates to pass over at first. Those of highest degree come first, and are
 * the likeliest to succeed, so a random start leans towards them. A pattern that fills much of the
 * graph soon runs out of those, so some runs lean the other way. */
static uint32_t first_to_try(finder_t *f, int u, uint32_t viable) {
    const domain_t *domain = &f->state.domains[u];
    const int64_t guide = f->state.space.guide[u];
    if (f->random) {
        f->random = scrambled(f->random) | 1;
        const uint32_t skipped = ((f->random >> 48) * (f->random >> 8 & 0xFFFF) * viable) >> 32;
        return f->frugal ? viable - 1 - skipped : skipped;
    }
    if (guide < 0 || !contains(domain, guide)) return 0;
    uint32_t before = 0;
    const block_t *at = domain->at;
    for (; at->index < guide / 32; at++) before += __builtin_popcount(at->bits);
    before += __builtin_popcount(at->bits & (bit_of(guide) - 1));
    return before < viable ? before : 0;
}

/* Emits the row at hand. Finding one ends a call that is no listing. */
SS_INLINE void emit(finder_t *f) {
    ss_call *call = f->share.call;
    const int size = f->state.space.size;
    int64_t *row = f->purpose == DECIDING ? NULL : ss_row(call, &f->rows, size);
    if (row) memcpy(row, f->row, size * sizeof *row);
    if (f->purpose == LISTING) return;
    ss_rows_finish(call, &f->rows, size);
    ss_add_total(call->sums[SS_TOTAL], 1);
    ss_stop(call, SS_ENOUGH);
}

/* Searches below a node, where the vertices outside `named` have just been bound. If it finds no
 * match at all, `conflict` says why; otherwise that holds all vertices. */
static void find(finder_t *f, span_t span, const set_t *named) {
    state_t *s = &f->state;
    FOR_EACH(b, s->now.bound & ~*named) f->row[b] = s->space.names[s->images[b]];
    s->conflict = ALL_VERTICES;
    if (!any(s->now.unbound)) {
        if (owns_first(&f->share, span)) emit(f);
        return;
    }
    const int u = choose_vertex(s, false);
    if (!ready_to_branch(s, u)) return;
    const level_t level = s->now;
    const uint32_t size = viable_candidates(s, u);
    const int64_t each = tasks_per_child(span, size);
    if (!each && !owns_first(&f->share, span)) return;
    const bool last = !any(level.unbound & ~only(u));
    const uint32_t skipped = first_to_try(f, u, size);
    candidate_cursor cursor = cursor_at(&s->domains[u], skipped);
    set_t conflict = premises_of(s, u);
    uint32_t i = 0;
    for (; i < size; i++) {
        if (skipped + i == size) cursor = cursor_at(&s->domains[u], 0);
        vertex_t x = take(&cursor);
        const span_t child = child_span(span, each, i, 1);
        if (is_before_own(&f->share, child)) continue;
        if (f->failures_left <= 0 || !enter_child(&f->share, child)) break;
        if (last) {
            f->row[u] = s->space.names[x], conflict = ALL_VERTICES;
            if (owns_first(&f->share, child)) emit(f);
            continue;
        }
        if (try_image(s, u, x)) find(f, child, &level.bound);
        else f->failures_left--;
        undo(s, &level);
        if (!has(&s->conflict, u) && uses(s, SS_BACKJUMP)) return;
        conflict |= s->conflict;
        if (any(~s->conflict) && keeps_equivalence(s, u))
            while (i + 1 < size && equivalent_follows(s, &cursor, x)) x = take(&cursor), i++;
    }
    const bool refuted = i == size && any(~conflict) && (!each || owns_all(&f->share, span));
    s->conflict = refuted ? conflict & ~only(u) : ALL_VERTICES;
}

/* The i-th of 1 1 2 1 1 2 4 ..., from i = 1: Luby's lengths of runs between restarts. */
static int64_t luby(uint64_t i) {
    while (i & (i + 1)) i -= ((uint64_t)1 << (63 - __builtin_clzll(i))) - 1;
    return (i + 1) / 2;
}

static void refute(ss_call *call) {
    __atomic_fetch_add((uint64_t *)call->sums[SS_REFUTATIONS], 1, __ATOMIC_RELAXED);
    ss_stop(call, SS_ENOUGH);
}

/* One task of a probe. It ends the call if it finds a match, or that there is none.
 *
 * Tasks come in pairs, each pair twice as long as the last. The first of a pair is one run, which
 * may refute. The second restarts often, and ignores partial orders, as they hide most matches. */
static void probe(finder_t *f, int64_t task) {
    enum { SHORTEST_RUN = 32 };
    static const set_t no_orders[SS_MAX_PATTERN], named;
    state_t *s = &f->state;
    const bool restarts = task % 2;
    if (restarts) s->space.above = s->space.below = no_orders;
    if (!enter_root(s)) {
        refute(s->call);
        return;
    }
    const level_t root = s->now;
    int64_t left = s->call->numbers[SS_PROBE_FAILURES] << task / 2;
    for (uint64_t run = 1; left > 0 && !ss_stopped(s->call); run++) {
        left -= f->failures_left = restarts ? SHORTEST_RUN * luby(run) : left;
        f->random = task ? scrambled(task << 32 | run) | 1 : 0;
        f->frugal = run % 3 == 0;
        find(f, WHOLE, &named);
        undo(s, &root);
        if (any(~s->conflict)) refute(s->call);
    }
}

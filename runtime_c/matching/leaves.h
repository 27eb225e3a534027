/* Counts the ways to finish when no edge is left among the unbound vertices: each just needs a
 * candidate of its own domain, different from the others'.
 *
 * Leaves of equal domains form a class. The domains' Venn diagram cuts the candidates into regions,
 * and a table over "how many of each class are placed" takes in one region at a time. Every term is
 * positive, so a sum that sticks at SS_TOO_MANY really is too large.
 */
#include "matching/order.h"
typedef wide_t count_t;
#include "counts.h"

enum { MAX_CLASSES = 10, MAX_PLACINGS = 1 << MAX_CLASSES };

typedef struct {
    int classes, placings, regions;
    const domain_t *domains[MAX_CLASSES];
    int members[MAX_CLASSES], strides[MAX_CLASSES];
    wide_t arrangements; /* the ways to deal each class's candidates to its members */
    uint16_t region_list[MAX_PLACINGS]; /* a region is the set of classes that share it */
    uint32_t region_sizes[MAX_PLACINGS]; /* zero between uses */
    uint16_t placed[MAX_PLACINGS];       /* the classes with a member placed, in each placing */
    wide_t ways[MAX_PLACINGS], term[MAX_PLACINGS];
} leaves_t;

/* Whether some pair of candidates of u and another unbound vertex breaks an anti-edge. */
static bool anti_edges_matter(state_t *s, int u) {
    bool matter = false;
    for (int r = s->space.required; !matter && r < s->space.relations; r++) {
        const set_t targets = targets_of(s, r, u) & s->now.unbound;
        if (!any(targets)) continue;
        mark_rows(s, r, &s->domains[u], INT64_MAX);
        FOR_EACH(w, targets)
            for (uint32_t i = 0; !matter && i < s->domains[w].blocks; i++)
                matter = s->domains[w].at[i].bits & s->marks.bits[s->domains[w].at[i].index];
        unmark_all(&s->marks);
    }
    return matter;
}

/* Whether u's partial orders only say that it and its twins, of equal domains, form a set. */
SS_INLINE bool is_unordered_but_for_twins(const state_t *s, int u) {
    const set_t ordered = ordered_with(&s->space, u) & s->now.unbound;
    if (!any(ordered)) return true;
    if (any(ordered & ~s->space.twins[u]) || any((ordered | only(u)) & ~s->now.explicit))
        return false;
    FOR_EACH(w, ordered) if (!same_domain(&s->domains[u], &s->domains[w])) return false;
    return true;
}

static bool only_leaves_remain(state_t *s) {
    const set_t unbound = s->now.unbound;
    if (!uses(s, SS_LEAVES) || any(unbound & ~s->now.explicit)) return false;
    FOR_EACH(u, unbound) if (any(s->space.joined[u] & unbound)) return false;
    FOR_EACH(u, unbound)
        if (!is_unordered_but_for_twins(s, u) ||
            (any(s->space.repelled[u] & unbound) && anti_edges_matter(s, u)))
            return false;
    return true;
}

/* Sorts the leaves into classes. False if the table would be too large. */
static bool classify(const state_t *s, leaves_t *leaves) {
    leaves->classes = 0, leaves->arrangements = 1, leaves->placings = 1;
    FOR_EACH(u, s->now.unbound) {
        if (any(s->space.below[u] & s->now.unbound)) continue; /* its first twin stands for it */
        const int twins = 1 + size_of(s->space.above[u] & s->now.unbound);
        int c = 0;
        while (c < leaves->classes && !same_domain(leaves->domains[c], &s->domains[u])) c++;
        if (c == MAX_CLASSES) return false;
        if (c == leaves->classes) {
            leaves->domains[leaves->classes++] = &s->domains[u], leaves->members[c] = twins;
        } else {
            leaves->members[c] += twins;
            leaves->arrangements =
                ss_times(leaves->arrangements, ss_choose(leaves->members[c], twins));
        }
    }
    for (int c = 0; c < leaves->classes; c++) {
        leaves->strides[c] = leaves->placings;
        if ((leaves->placings *= leaves->members[c] + 1) > MAX_PLACINGS && leaves->classes > 2)
            return false;
    }
    return true;
}

static void measure_regions(leaves_t *leaves) {
    uint32_t next[MAX_CLASSES] = {0}, bits[MAX_CLASSES];
    for (leaves->regions = 0;;) {
        uint32_t index = UINT32_MAX, left = 0;
        for (int c = 0; c < leaves->classes; c++)
            if (next[c] < leaves->domains[c]->blocks &&
                leaves->domains[c]->at[next[c]].index < index)
                index = leaves->domains[c]->at[next[c]].index;
        if (index == UINT32_MAX) return;
        for (int c = 0; c < leaves->classes; c++) {
            const domain_t *domain = leaves->domains[c];
            const bool here = next[c] < domain->blocks && domain->at[next[c]].index == index;
            left |= bits[c] = here ? domain->at[next[c]++].bits : 0;
        }
        while (left) {
            uint32_t alike = left, region = 0;
            for (int c = 0; c < leaves->classes; c++) {
                const bool inside = bits[c] & left & -left;
                alike &= inside ? bits[c] : ~bits[c], region |= inside << c;
            }
            if (!leaves->region_sizes[region]) leaves->region_list[leaves->regions++] = region;
            leaves->region_sizes[region] += __builtin_popcount(alike);
            left &= ~alike;
        }
    }
}

/* Multiplies the table by (1 + E)^size, where E places one more member of a class of the region. */
static void place_in_region(leaves_t *leaves, unsigned region, uint32_t size) {
    uint32_t most = 0;
    for (int c = 0; c < leaves->classes; c++)
        if (region >> c & 1) most += leaves->members[c];
    memcpy(leaves->term, leaves->ways, leaves->placings * sizeof(wide_t));
    for (uint32_t taken = 1; taken <= size && taken <= most; taken++) {
        const wide_t choices = ss_choose(size, taken);
        for (int placing = leaves->placings - 1; placing >= 0; placing--) {
            wide_t sum = 0;
            for (unsigned last = leaves->placed[placing] & region; last; last &= last - 1)
                sum = ss_plus(sum, leaves->term[placing - leaves->strides[__builtin_ctz(last)]]);
            if ((leaves->term[placing] = sum))
                leaves->ways[placing] = ss_plus(leaves->ways[placing], ss_times(sum, choices));
        }
    }
}

static wide_t ways_by_table(leaves_t *leaves) {
    int digits[MAX_CLASSES] = {0};
    leaves->placed[0] = 0, leaves->ways[0] = 1;
    for (int placing = 1; placing < leaves->placings; placing++) {
        int c = 0;
        while (digits[c] == leaves->members[c]) digits[c++] = 0;
        digits[c]++;
        leaves->placed[placing] = (leaves->placed[placing - 1] >> c | 1) << c;
        leaves->ways[placing] = 0;
    }
    for (int i = 0; i < leaves->regions; i++)
        place_in_region(leaves, leaves->region_list[i],
                        leaves->region_sizes[leaves->region_list[i]]);
    return leaves->ways[leaves->placings - 1];
}

/* Three classes of one leaf each, by inclusion and exclusion. Sizes are below 2^32, so it fits. */
static wide_t ways_for_three(const leaves_t *leaves) {
    const uint32_t *shared = leaves->region_sizes;
    const wide_t a = leaves->domains[0]->size, b = leaves->domains[1]->size;
    const wide_t c = leaves->domains[2]->size, all = shared[7];
    return a * b * c + 2 * all - (shared[3] + all) * c - (shared[5] + all) * b -
           (shared[6] + all) * a;
}

/* The count for leaves that `classify` has accepted. */
static wide_t count_leaves(leaves_t *leaves) {
    const domain_t *const *domains = leaves->domains;
    const int *members = leaves->members;
    if (leaves->classes == 1)
        return ss_times(leaves->arrangements, ss_choose(domains[0]->size, members[0]));
    measure_regions(leaves);
    const wide_t ways = leaves->classes == 2
                            ? ss_choose_apart(domains[0]->size, members[0], domains[1]->size,
                                              members[1], leaves->region_sizes[3])
                        : leaves->placings == 8 ? ways_for_three(leaves)
                                                : ways_by_table(leaves);
    for (int i = 0; i < leaves->regions; i++) leaves->region_sizes[leaves->region_list[i]] = 0;
    return ss_times(leaves->arrangements, ways);
}

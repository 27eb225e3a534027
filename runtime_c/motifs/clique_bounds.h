/* What the search for a largest clique can rule out, in a bit matrix with rows of W words. */
#include "motifs/bitsets.h"

/* Drops the candidates that have too few neighbours for a clique of `wanted`, and moves to `taken`
 * those that miss at most one other: some largest clique holds such a vertex. Gives their
 * number. */
SS_INLINE int reduce_candidates(const uint64_t *rows, uint64_t *candidates, int wanted,
                                uint32_t *taken, const int W) {
    int left = member_count(candidates, W), count = 0;
    for (int before = -1; left != before && left >= wanted - count;) {
        before = left;
        EACH_MEMBER(v, candidates) {
            if (!has_bit(candidates, v)) continue;
            const int degree = common_count(rows + v * W, candidates, W);
            if (degree + 1 < wanted - count) {
                clear_bit(candidates, v), left--;
            } else if (degree + 2 >= left) {
                EACH_WORD(w) candidates[w] &= rows[v * W + w];
                taken[count++] = v, left = degree;
            }
        }
    }
    return count;
}

/* Takes up to `most` independent sets out of `rest`, greedily, and stores them in `classes`. */
SS_INLINE void take_colours(const uint64_t *rows, uint64_t *rest, uint64_t *classes, int most,
                            const int W) {
    for (int colour = 0; colour < most; colour++) {
        uint64_t *class = classes + (size_t)colour * W;
        EACH_WORD(w) class[w] = rest[w];
        EACH_WORD(w) {
            for (uint64_t open = class[w]; open;) {
                const uint64_t *row = rows + (size_t)(64 * w + __builtin_ctzll(open)) * W;
                open &= (open - 1) & ~row[w];
                for (int later = w; later < W; later++) class[later] &= ~row[later];
            }
            rest[w] &= ~class[w];
        }
    }
}

SS_INLINE void drop_class(uint64_t *classes, int colour, int count, const int W) {
    EACH_WORD(w) classes[(size_t)colour * W + w] = classes[(size_t)(count - 1) * W + w];
}

/* Whether v can join the coloured vertices without raising the bound on their cliques. It can if
 * it has one neighbour in a class, and the two have no common neighbour in another. The neighbour
 * then changes class if it may; otherwise both classes are spent (San Segundo and others, 2015). */
SS_INLINE bool absorb(const uint64_t *rows, uint32_t v, uint64_t *classes, int *count,
                      const int W) {
    const uint64_t *row = rows + (size_t)v * W;
    for (int first = 0; first < *count; first++) {
        uint64_t *home = classes + (size_t)first * W;
        const uint32_t neighbours = common_count(row, home, W);
        if (!neighbours) return set_bit(home, v), true;
        if (neighbours > 1) continue;
        size_t u = 0;
        EACH_WORD(w) if (row[w] & home[w]) u = 64 * w + __builtin_ctzll(row[w] & home[w]);
        for (int second = 0; second < *count; second++) {
            uint64_t *other = classes + (size_t)second * W, of_u = 0, of_both = 0;
            EACH_WORD(w) {
                of_u |= other[w] & rows[u * W + w];
                of_both |= other[w] & rows[u * W + w] & row[w];
            }
            if (of_both || second == first) continue;
            if (!of_u) return clear_bit(home, u), set_bit(other, u), set_bit(home, v), true;
            drop_class(classes, first > second ? first : second, (*count)--, W);
            drop_class(classes, first > second ? second : first, (*count)--, W);
            return true;
        }
    }
    return false;
}

/* Leaves in `branches` some candidates, of which any clique of `wanted` must hold one. */
SS_INLINE void choose_branches(const uint64_t *rows, const uint64_t *candidates, int wanted,
                               uint64_t *branches, uint64_t *classes, const int W) {
    int count = wanted > 1 ? wanted - 1 : 0;
    EACH_WORD(w) branches[w] = candidates[w];
    take_colours(rows, branches, classes, count, W);
    EACH_MEMBER(v, branches) if (absorb(rows, v, classes, &count, W)) clear_bit(branches, v);
}

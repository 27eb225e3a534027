/* The root's fringe: the vertices that its local ones lead to, each with a row in the bit matrix.
 *
 * A pattern vertex that is adjacent to all the others but one can then be the root of a search in
 * bits. The row of a vertex in the fringe is the set of the local vertices that are its neighbours.
 */

/* Vertices that get no row write to one of these first ones in turn, which spares a branch. */
enum { SS_SINK_ROWS = 8 };

typedef struct ss_fringe ss_fringe;

struct ss_fringe {
    uint64_t *rows;
    size_t words;    /* that there is room for */
    uint32_t filled; /* how many of the fringe's vertices have a row there */
};

/* The vertices in [low, high) that a vertex has in its list. */
SS_INLINE ss_list ss_list_in_range(ss_relation graph, vertex_t v, const ss_accumulator *range) {
    const ss_list list = ss_neighbours(graph, v);
    return range->low ? ss_after(list, ss_rank(list, range->low)) : ss_less_than(list, range->high);
}

/* Finds the vertices in an accumulator's range that are in the lists of at least `least` local
 * ones, and fills the rows of as many as there is room for. The accumulator must be narrow, and
 * bounded on one side at most. Its cells are zero again afterwards, and its keys are the result. */
SS_STATIC __attribute__((noinline)) ss_list ss_find_fringe(ss_fringe *fringe,
                                                           const ss_accumulator *opened,
                                                           ss_list locals, ss_relation graph,
                                                           uint32_t least, int W) {
    ss_accumulator sums = *opened;
    sums.bytes = sizeof(uint32_t);
    for (uint32_t i = 0; i < locals.size; i++) {
        ss_prefetch(graph, locals, i, SS_WHOLE);
        ss_accumulate_list(&sums, ss_list_in_range(graph, locals.at[i], &sums), 1);
    }
    ss_settle(&sums);

    /* Each key's cell becomes the number of its row. The keys that are kept move to the front. */
    uint32_t *const cells = sums.cells, size = 0;
    const uint32_t keys = ss_keys(&sums).size, room = fringe->words / W - SS_SINK_ROWS;
    for (uint32_t j = 0; j < keys; j++) {
        const vertex_t key = sums.keys[j];
        const bool kept = cells[key] >= least;
        cells[key] = (kept & (size < room)) ? SS_SINK_ROWS + size : j % SS_SINK_ROWS;
        sums.keys[j] = sums.keys[size], sums.keys[size] = key, size += kept;
    }
    fringe->filled = size < room ? size : room;
    memset(SS_ROW(fringe->rows, SS_SINK_ROWS), 0, (size_t)fringe->filled * W * sizeof(uint64_t));
    for (uint32_t i = 0; size && i < locals.size; i++) {
        const ss_list list = ss_list_in_range(graph, locals.at[i], &sums);
        uint64_t *const column = fringe->rows + i / 64, bit = (uint64_t)1 << i % 64;
#pragma GCC unroll 4
        for (size_t j = 0; j < list.size; j++) *SS_ROW(column, cells[list.at[j]]) |= bit;
    }
    sums.size = keys;
    ss_clear(&sums);
    return (ss_list){sums.keys, size};
}

/* Finds a row anew, from the vertex's own list. */
SS_STATIC __attribute__((noinline)) const uint64_t *ss_find_fringe_row(uint64_t *row, ss_list list,
                                                                       ss_list locals, int W) {
    memset(row, 0, W * sizeof *row);
    const bool is_short = list.size < locals.size;
    const ss_list few = is_short ? list : locals, many = is_short ? locals : list;
    for (uint32_t j = 0; j < few.size; j++)
        if (ss_holds(many, few.at[j])) {
            const uint32_t i = ss_rank(locals, few.at[j]);
            row[i / 64] |= (uint64_t)1 << i % 64;
        }
    return row;
}

/* The row of the j-th vertex of the fringe, which is v. It holds until the next is asked for. */
SS_INLINE const uint64_t *ss_fringe_row(const ss_fringe *fringe, uint32_t j, vertex_t v,
                                        ss_list locals, ss_relation reverse, int W) {
    if (__builtin_expect(j < fringe->filled, 1)) return SS_ROW(fringe->rows, SS_SINK_ROWS + j);
    return ss_find_fringe_row(fringe->rows, ss_neighbours(reverse, v), locals, W);
}

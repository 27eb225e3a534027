/* Draws cliques, with weights from colour classes (Ye and others, 2022).
 *
 * A clique belongs to its highest-numbered vertex, the root. The root's lower-numbered neighbours
 * are coloured, and sorted by colour. The rest of a clique is then a path of rising colours, and
 * such paths can be counted. A draw walks along one, but it chooses only among the vertices that
 * are adjacent to all so far, each in proportion to the paths that go on from it. */
/* flags: -O2 -ftree-vectorize */
#include "sampling/draws.h"

enum { OFFSETS, NEIGHBOURS, LESSER, TASK_ROOTS, TASK_DRAWS, TASK_CHANCES };
enum { PROBES = 8 }; /* draws that guess how many of a root's paths are cliques */

#define NO_PLACE UINT32_MAX
#define FOR_EACH_BIT(v, bits, first_word, words)                                                   \
    for (int word_ = first_word, v; word_ < (words); word_++)                                      \
        for (uint64_t rest_ = (bits)[word_];                                                       \
             rest_ && (v = 64 * word_ + __builtin_ctzll(rest_), true); rest_ &= rest_ - 1)

/* One root's neighbours. A member's place is its position once they are sorted by colour. */
typedef struct {
    const ss_call *call;
    int length; /* of a path: the clique's size, less the root */
    int count, words;
    uint32_t *numbers; /* of each vertex of the graph: 1 + its position in the root's row, or 0 */
    uint32_t *places;
    vertex_t *by_place, *mapping;
    uint64_t *adjacent; /* a bit matrix by position in the row */
    uint64_t *later;    /* a bit matrix by place, of the edges to later places */
    uint64_t *open;
    double *paths; /* [place][j]: the paths of j + 1 vertices that start there */
    double *running, *starts;
    uint32_t *listed, *tallies;
} neighbourhood;

SS_INLINE void set_bit(uint64_t *bits, uint32_t v) { bits[v / 64] |= (uint64_t)1 << v % 64; }

SS_INLINE const vertex_t *lesser_row(const ss_call *call, vertex_t v, uint32_t *size) {
    *size = ((const uint32_t *)call->arrays[LESSER])[v];
    return (const vertex_t *)call->arrays[NEIGHBOURS] + ((const int64_t *)call->arrays[OFFSETS])[v];
}

static void find_edges(neighbourhood *near, const vertex_t *members) {
    memset(near->adjacent, 0, (size_t)near->count * near->words * sizeof(uint64_t));
    for (int i = 0; i < near->count; i++) near->numbers[members[i]] = i + 1;
    for (int i = 0; i < near->count; i++) {
        uint32_t size, found = 0;
        const vertex_t *row = lesser_row(near->call, members[i], &size);
        for (uint32_t j = 0; j < size; j++) {
            near->listed[found] = near->numbers[row[j]] - 1;
            found += near->numbers[row[j]] != 0;
        }
        for (uint32_t j = 0; j < found; j++) {
            set_bit(near->adjacent + (size_t)i * near->words, near->listed[j]);
            set_bit(near->adjacent + (size_t)near->listed[j] * near->words, i);
        }
    }
    for (int i = 0; i < near->count; i++) near->numbers[members[i]] = 0;
}

/* Lists the members by falling degree among themselves, less those that have too few neighbours
 * to be in a clique. Gives how many are left. */
static int list_by_degree(neighbourhood *near) {
    uint32_t *degrees = near->places, *before = near->tallies;
    memset(before, 0, (near->count + 1) * sizeof *before);
    for (int v = 0; v < near->count; v++) {
        degrees[v] = 0;
        for (int i = 0; i < near->words; i++)
            degrees[v] += __builtin_popcountll(near->adjacent[(size_t)v * near->words + i]);
        before[near->count - degrees[v]]++;
    }
    for (int i = 1; i <= near->count; i++) before[i] += before[i - 1];
    const int kept = before[near->count - near->length + 1];
    for (int v = 0; v < near->count; v++) near->listed[before[near->count - degrees[v] - 1]++] = v;
    return kept;
}

/* Greedy colouring (Welsh and Powell), one class at a time. Gives the number of colours. The last
 * classes take the first places, and the members that were not kept take none. */
static int sort_by_colour(neighbourhood *near, const vertex_t *members, int kept) {
    const size_t words = near->words;
    int colours = 0;
    memset(near->places, 0xff, near->count * sizeof *near->places);
    for (; kept; colours++) {
        uint64_t *barred = memset(near->open, 0, words * sizeof(uint64_t));
        int waiting = 0;
        for (int i = 0, uncoloured = kept; i < uncoloured; i++) {
            const size_t v = near->listed[i];
            if (barred[v / 64] >> v % 64 & 1) {
                near->listed[waiting++] = v;
                continue;
            }
            for (size_t j = 0; j < words; j++) barred[j] |= near->adjacent[v * words + j];
            near->places[v] = --kept;
            near->by_place[kept] = members[v];
        }
    }
    return colours;
}

/* The number of paths that are long enough. `starts` gets their running sum, by first place. */
static double count_paths(neighbourhood *near, vertex_t root) {
    uint32_t size;
    const vertex_t *members = lesser_row(near->call, root, &size);
    const int length = near->length, count = near->count = size;
    const size_t words = near->words = (count + 63) / 64;
    if (count < length) return 0;
    find_edges(near, members);
    const int kept = list_by_degree(near);
    if (sort_by_colour(near, members, kept) < length) return 0;
    memset(near->later, 0, kept * words * sizeof(uint64_t));
    for (int v = 0; v < count; v++) {
        const uint32_t a = near->places[v];
        if (a == NO_PLACE) continue;
        FOR_EACH_BIT(u, near->adjacent + v * words, 0, v / 64 + 1) {
            const uint32_t b = near->places[u];
            if (u > v) break;
            if (b != NO_PLACE) set_bit(near->later + (a < b ? a : b) * words, a < b ? b : a);
        }
    }
    near->count = kept;
    for (int v = kept - 1; v >= 0; v--) {
        double *restrict own = near->paths + (size_t)v * length;
        memset(own, 0, length * sizeof *own);
        own[0] = 1;
        FOR_EACH_BIT(u, near->later + v * words, v / 64, near->words) {
            const double *restrict onward = near->paths + (size_t)u * length;
            for (int j = 1; j < length; j++) own[j] += onward[j - 1];
        }
    }
    double total = 0;
    for (int v = 0; v < kept; v++)
        near->starts[v] = total += near->paths[(size_t)v * length + length - 1];
    return total;
}

/* The first index whose running sum reaches a random share of the last. */
SS_INLINE int pick(const double *running, int count, uint64_t *random) {
    const double point = next_fraction(random) * running[count - 1];
    int low = 0;
    while (count > 1) {
        const int half = count / 2;
        low += running[low + half - 1] < point ? half : 0;
        count -= half;
    }
    return low;
}

/* Each step keeps the share of the paths that stay adjacent to all so far. Gives their product. */
static double draw(neighbourhood *near, draw_summary *draws) {
    const size_t length = near->length, words = near->words;
    size_t v = pick(near->starts, near->count, &draws->random);
    double share = 1;
    memset(near->open, 0xff, words * sizeof(uint64_t));
    for (size_t left = length - 1;; left--) {
        near->mapping[length - left] = near->by_place[v];
        if (!left) return share;
        for (size_t i = v / 64; i < words; i++) near->open[i] &= near->later[v * words + i];
        double sum = 0;
        int found = 0;
        FOR_EACH_BIT(u, near->open, v / 64, near->words) {
            near->running[found] = sum += near->paths[u * length + left - 1];
            near->listed[found++] = u;
        }
        draws->work += 20 + found;
        if (!(sum > 0)) return 0;
        share *= sum / near->paths[v * length + left];
        v = near->listed[pick(near->running, found, &draws->random)];
    }
}

/* Stops the call if memory runs out. Either way, free `paths`, which starts the one allocation. */
static neighbourhood new_neighbourhood(ss_call *call) {
    const size_t most = call->numbers[LONGEST_ROW] + 1, words = most / 64 + 1;
    const size_t size = call->numbers[SIZE];
    neighbourhood near = {.call = call, .length = size - 1};
    near.paths = calloc(1, (size + 1) * most * sizeof(double) +
                               2 * (most + 1) * words * sizeof(uint64_t) +
                               (4 * most + size + call->numbers[VERTEX_COUNT]) * sizeof(uint32_t));
    if (!near.paths) {
        ss_stop(call, SS_NO_MEMORY);
        return near;
    }
    near.running = near.paths + most * near.length;
    near.starts = near.running + most;
    near.adjacent = (uint64_t *)(near.starts + most);
    near.later = near.adjacent + most * words;
    near.open = near.later + most * words;
    near.places = (uint32_t *)(near.open + words);
    near.by_place = near.places + most;
    near.listed = near.by_place + most;
    near.tallies = near.listed + most;
    near.mapping = near.tallies + most;
    near.numbers = near.mapping + size;
    return near;
}

static void *count_tasks(void *argument) {
    ss_call *call = argument;
    neighbourhood near = new_neighbourhood(call);
    for (int64_t root, end; ss_claim(call, 16, &root, &end);)
        for (; root < end && !ss_stopped(call); root++) {
            const double paths = count_paths(&near, root);
            draw_summary draws = start_draws(call, root);
            double squares = 0;
            for (int i = 0; paths > 0 && i < PROBES; i++) {
                const double share = draw(&near, &draws);
                squares += share * share;
            }
            ((double *)call->sums[0])[root] += paths;
            ((double *)call->sums[1])[root] += squares / PROBES;
        }
    free(near.paths);
    return NULL;
}

/* Counts each root's paths, and probes for the mean square of a draw's share. A task is a root. */
int count_colour_paths(ss_call *call) { return ss_parallel(call, count_tasks); }

static void *draw_tasks(void *argument) {
    ss_call *call = argument;
    neighbourhood near = new_neighbourhood(call);
    const int64_t *roots = call->arrays[TASK_ROOTS], *wanted = call->arrays[TASK_DRAWS];
    const double *chances = call->arrays[TASK_CHANCES];
    ss_rows rows = {0};
    for (int64_t task, end; ss_claim(call, 1, &task, &end);) {
        draw_summary draws = start_draws(call, task);
        const double most = count_paths(&near, near.mapping[0] = roots[task]) / chances[task];
        for (int64_t i = 0; i < wanted[task] && !ss_stopped(call); i++) {
            const double share = draw(&near, &draws);
            if (share > 0) add_hit(call, &rows, &draws, share * most, near.mapping);
        }
        emit_summary(call, &rows, &draws);
    }
    ss_rows_finish(call, &rows, draw_row_width(call));
    free(near.paths);
    return NULL;
}

/* A task is some draws at one root. The caller deals them out, with the chance that it says. */
int draw_cliques(ss_call *call) { return ss_parallel(call, draw_tasks); }

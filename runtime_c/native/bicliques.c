/* Counts bicliques: p left vertices and q right ones, each left one joined to each right one.
 *
 * Only the left vertices are chosen. A choice with s common neighbours stands for "s choose q"
 * bicliques, so the result is the number of choices for each s. The root, which is a task, is the
 * left vertex of least degree; the others are rows of bits over its neighbours. A row that holds
 * all the common neighbours changes nothing when it is chosen, so such free rows are never branched
 * on, only counted by a binomial. */
/* flags: -O2 */
#include "motifs/bitsets.h"

enum { LEFT_OFFSETS, LEFT_NEIGHBOURS, RIGHT_OFFSETS, RIGHT_NEIGHBOURS };
/* With ROOT_IS_LAST, the root is the last vertex of both sides: they could otherwise be swapped. */
enum { VERTEX_COUNT, LEFT_SIZE, RIGHT_SIZE, MAX_DEGREE, ROOT_IS_LAST };
enum { TABULATED = 64 };

#define TOO_MANY (~(wide_t)0) /* a sum that does not fit sticks here */

typedef struct {
    ss_call *call;
    const int64_t *left_offsets, *right_offsets;
    const vertex_t *left_neighbours, *right_neighbours;
    uint32_t p, q;
    int words;
    wide_t *choices; /* by the number of common neighbours */
    uint32_t *cells; /* for each left vertex: neighbours shared with the root, and then its row */
    vertex_t *touched;
    uint32_t *hits, *starts;
    scratch unsorted, stack;
    wide_t binomials[TABULATED][TABULATED / 2];
} search;

static wide_t plus(wide_t a, wide_t b) { return a + b < a ? TOO_MANY : a + b; }

static wide_t choose(const search *s, uint32_t n, uint32_t k) {
    if (k > n) return 0;
    if (k > n - k) k = n - k; /* so that no step exceeds the result */
    if (n < TABULATED) return s->binomials[n][k];
    wide_t ways = 1;
    for (uint32_t i = 1; i <= k; i++) {
        const uint64_t remainder = (uint64_t)(ways % i) * (n - i + 1) / i;
        if (__builtin_mul_overflow(ways / i, n - i + 1, &ways)) return TOO_MANY;
        if ((ways = plus(ways, remainder)) == TOO_MANY) break;
    }
    return ways;
}

SS_INLINE void add_choices(search *s, uint32_t common, wide_t count) {
    s->choices[common] = plus(s->choices[common], count);
}

typedef void search_step(search *s, uint64_t *rows, size_t count, uint32_t free, uint32_t wanted);

/* Chooses `wanted` more, two or over, from `free` rows and at least one of `count` others. Those
 * are cut down to the common neighbours so far, and are the top of a stack. */
SS_INLINE void choose_rows(search *s, uint64_t *rows, size_t count, uint32_t free, uint32_t wanted,
                           const int W, search_step *recur) {
    uint64_t *const end = rows + count * W;
    const uint32_t q = s->q;
    for (uint64_t *row = rows; count && count + free >= wanted; row += W, count--) {
        if (ss_stopped(s->call)) return;
        const uint32_t size = member_count(row, W);
        uint64_t *top = end;
        uint32_t more_free = free;
        for (const uint64_t *other = row + W; other < end; other += W) {
            const uint32_t common = common_count(row, other, W);
            EACH_WORD(w) top[w] = row[w] & other[w];
            top += common >= q && common < size ? W : 0;
            more_free += common == size;
        }
        if (more_free >= wanted - 1) add_choices(s, size, choose(s, more_free, wanted - 1));
        if (wanted == 2)
            for (const uint64_t *last = end; last < top; last += W)
                add_choices(s, member_count(last, W), 1);
        else if (top > end)
            recur(s, end, (top - end) / W, more_free, wanted - 1);
    }
}

#define CHOOSE_WITH_WORDS(name, words)                                                             \
    static void name(search *s, uint64_t *rows, size_t count, uint32_t free, uint32_t wanted) {    \
        choose_rows(s, rows, count, free, wanted, words, name);                                    \
    }
CHOOSE_WITH_WORDS(choose_in_one_word, 1)
CHOOSE_WITH_WORDS(choose_in_two_words, 2)
CHOOSE_WITH_WORDS(choose_in_many_words, s->words)

/* A loop over the left neighbours of a right vertex that come before the root, which is one. */
#define EACH_BEFORE_ROOT(u, right)                                                                 \
    for (const vertex_t *u = s->right_neighbours + s->right_offsets[right]; *u < root; u++)

/* Sets `cells` to the neighbours that each vertex shares with the root. Gives how many have any. */
static size_t count_shared(search *s, vertex_t root, const vertex_t *rights, uint32_t degree) {
    uint32_t *restrict cells = s->cells;
    vertex_t *restrict touched = s->touched;
    size_t count = 0;
    for (uint32_t j = 0; j < degree; j++) {
        EACH_BEFORE_ROOT(u, rights[j]) {
            touched[count] = *u;
            count += !cells[*u]++;
        }
    }
    return count;
}

/* Fills the rows that `cells` numbers from one. A right vertex with too few of them gets no column.
 * Gives the number of columns. */
static uint32_t fill_columns(search *s, vertex_t root, const vertex_t *rights, uint32_t degree,
                             uint64_t *rows, size_t stride) {
    uint32_t columns = 0;
    for (uint32_t j = 0; j < degree; j++) {
        size_t count = 0;
        EACH_BEFORE_ROOT(u, rights[j]) {
            s->hits[count] = s->cells[*u];
            count += s->cells[*u] != 0;
        }
        if (count + 1 < s->p) continue;
        while (count) set_bit(rows + (s->hits[--count] - 1) * stride, columns);
        columns++;
    }
    return columns;
}

/* Searches the rows, sparsest first, as those leave the fewest others in play. */
static void search_rows(search *s, const uint64_t *unsorted, size_t count, size_t stride,
                        uint32_t columns) {
    const int W = s->words = words_for(columns);
    uint64_t *rows = reserve(s->call, &s->stack, (s->p * count + 1) * W * sizeof *rows);
    if (!rows || columns < s->q) return;
    uint32_t *starts = memset(s->starts, 0, (columns + 1) * sizeof *starts), kept = 0;
    for (size_t i = 0; i < count; i++)
        starts[s->hits[i] = member_count(unsorted + i * stride, W)]++;
    for (uint32_t size = s->q; size < columns; size++) kept += starts[size], starts[size] = kept;
    for (size_t i = 0; i < count; i++)
        if (s->hits[i] >= s->q && s->hits[i] < columns)
            memcpy(rows + (size_t)--starts[s->hits[i]] * W, unsorted + i * stride,
                   W * sizeof *rows);
    add_choices(s, columns, choose(s, starts[columns], s->p - 1));
    search_step *step =
        W == 1 ? choose_in_one_word : W == 2 ? choose_in_two_words : choose_in_many_words;
    step(s, rows, kept, starts[columns], s->p - 1);
}

static void count_from_root(search *s, vertex_t root) {
    const vertex_t *rights = s->left_neighbours + s->left_offsets[root];
    uint32_t degree = s->left_offsets[root + 1] - s->left_offsets[root];
    while (s->call->numbers[ROOT_IS_LAST] && degree && rights[degree - 1] > root) degree--;
    if (degree < s->q) return;
    const size_t touched = count_shared(s, root, rights, degree);
    size_t count = 0;
    for (size_t i = 0; i < touched; i++) {
        const vertex_t u = s->touched[i];
        const bool kept = s->cells[u] >= s->q;
        if (s->p == 2) s->choices[s->cells[u]]++;
        s->touched[count] = u;
        count += kept;
        s->cells[u] = kept ? count : 0;
    }
    const size_t stride = words_for(degree), bytes = count * stride * sizeof(uint64_t);
    uint64_t *rows = s->p > 2 && count + 1 >= s->p ? reserve(s->call, &s->unsorted, bytes) : NULL;
    if (rows) {
        const uint32_t columns =
            fill_columns(s, root, rights, degree, memset(rows, 0, bytes), stride);
        search_rows(s, rows, count, stride, columns);
    }
    while (count) s->cells[s->touched[--count]] = 0;
}

static void *worker(void *argument) {
    ss_call *call = argument;
    const size_t vertices = call->numbers[VERTEX_COUNT] + 1, sizes = call->numbers[MAX_DEGREE] + 1;
    search s = {
        .call = call,
        .left_offsets = call->arrays[LEFT_OFFSETS],
        .right_offsets = call->arrays[RIGHT_OFFSETS],
        .left_neighbours = call->arrays[LEFT_NEIGHBOURS],
        .right_neighbours = call->arrays[RIGHT_NEIGHBOURS],
        .p = call->numbers[LEFT_SIZE],
        .q = call->numbers[RIGHT_SIZE],
        .choices = calloc(sizes, sizeof(wide_t)),
        .cells = calloc(vertices, sizeof(uint32_t)),
        .touched = malloc(vertices * sizeof(vertex_t)),
        .hits = malloc(vertices * sizeof(uint32_t)),
        .starts = malloc(sizes * sizeof(uint32_t)),
    };
    if (!s.choices || !s.cells || !s.touched || !s.hits || !s.starts) ss_stop(call, SS_NO_MEMORY);
    for (int n = 0; n < TABULATED; n++)
        for (int k = 0; k <= n && k < TABULATED / 2; k++)
            s.binomials[n][k] = k ? s.binomials[n - 1][k - 1] + s.binomials[n - 1][k] : 1;
    for (int64_t root, end; ss_claim(call, 16, &root, &end);)
        for (; root < end && !ss_stopped(call); root++) count_from_root(&s, root);
    for (size_t common = s.q; s.choices && common < sizes; common++) {
        if (s.choices[common] == TOO_MANY) ss_stop(call, SS_OVERFLOW);
        if (s.choices[common])
            ss_add_total((uint64_t *)call->sums[0] + 4 * common, s.choices[common]);
    }
    free(s.choices), free(s.cells), free(s.touched), free(s.hits), free(s.starts);
    free(s.unsorted.data), free(s.stack.data);
    return NULL;
}

int count_bicliques(ss_call *call) { return ss_parallel(call, worker); }

#include "motifs/biclique_core.h"

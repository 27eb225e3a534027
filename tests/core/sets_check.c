/* Holds each set operation to a plain loop, on lists of every length and skew. Appended to the
 * runtime. */
#include <stdio.h>

enum { RANGE = 3000 };
#define CHECK(claim)                                                                               \
    do                                                                                             \
        if (!(claim)) return printf("line %d, round %d\n", __LINE__, round), 1;                    \
    while (0)

static ss_list random_list(uint8_t *has, int one_in, int range) {
    uint32_t size = 0;
    for (int v = 0; v < RANGE; v++) size += has[v] = v < range && rand() % one_in == 0;
    vertex_t *at = malloc(size * sizeof *at + !size),
             *next = at; /* exact, so that ASan sees overreads */
    for (int v = 0; v < RANGE; v++)
        if (has[v]) *next++ = v;
    return (ss_list){at, size};
}

static bool is(ss_list list, const uint8_t *a, const uint8_t *b, bool in_b) {
    uint32_t size = 0;
    for (vertex_t v = 0; v < RANGE; v++)
        if (a[v] && b[v] == in_b && (size >= list.size || list.at[size++] != v)) return false;
    return size == list.size;
}

/* Adds some lists to an accumulator, reads it, and leaves it clear. */
static bool accumulates(size_t bytes, int range) {
    static count_t cells[RANGE], due[RANGE];
    static vertex_t keys[RANGE + SS_SPARE];
    static ss_backlog backlog;
    static uint8_t has[RANGE];
    ss_accumulator sums = ss_open_accumulator((ss_accumulator){cells, keys, &backlog, .bytes = bytes}, 0, range);
    for (int lists = rand() % 12, one_in = 1 << rand() % 10; lists--;) {
        const ss_list list = random_list(has, one_in, range);
        const count_t amount = bytes == sizeof(uint32_t) ? 1 : (count_t)(rand() % 3) << rand() % 40;
        ss_accumulate_list(&sums, list, amount);
        for (int v = 0; v < range; v++) due[v] += has[v] * amount;
        free((void *)list.at);
    }
    ss_settle(&sums);
    const ss_list found = ss_keys(&sums);
    bool agrees = true;
    for (uint32_t j = 0; j < found.size; due[found.at[j++]] = 0)
        agrees &= due[found.at[j]] && ss_lookup(&sums, found.at[j]) == due[found.at[j]];
    ss_clear(&sums);
    for (int v = 0; v < RANGE; v++) agrees &= !due[v] && !cells[v];
    return agrees;
}

int main(void) {
    static uint8_t in_a[RANGE], in_b[RANGE], flags[RANGE + SS_SPARE];
    static vertex_t out[RANGE + SS_SPARE], flagged[RANGE];
    static uint64_t rows[512 * 8];
    static uint8_t runs[16 * 96];
    const ss_prefixes prefixes = {runs, 96};
    ss_write_prefixes(prefixes);
    ss_marks marks = {.flags = flags, .flagged = flagged};
    for (int round = 0; round < 1500; round++) {
        const int range = 1 + rand() % (round % 2 ? RANGE : 80);
        const ss_list a = random_list(in_a, 1 << rand() % 8, range),
                      b = random_list(in_b, 1 << rand() % 8, range);
        const uint32_t common = ss_merge(a, b, NULL);
        CHECK(is((ss_list){out, ss_merge(a, b, out)}, in_a, in_b, true) &&
              ss_merge(a, b, out) == common);
        CHECK(is((ss_list){out, ss_gallop(a, b, true, out)}, in_a, in_b, true));
        CHECK(is((ss_list){out, ss_gallop(a, b, false, out)}, in_a, in_b, false));
        ss_mark(&marks, b);
        for (int use = 0; use < 3; use++) {
            CHECK(ss_intersect_size(&marks, a) == common &&
                  is(ss_intersect(&marks, a, out), in_a, in_b, true));
            CHECK(is(ss_subtract(a, &marks, out), in_a, in_b, false));
        }
        uint32_t below = 0;
        for (int v = 0; v < range; below += in_a[v++])
            CHECK(ss_less_than(a, v).size == below && ss_greater_than(a, v).size == a.size - below - in_a[v] &&
                  ss_holds(a, v) == in_a[v]);
        free((void *)a.at), free((void *)b.at);
        CHECK(accumulates(round / 2 % 2 ? sizeof(uint32_t) : sizeof(count_t), range));

        const int W = 1 << round % 4;
        uint64_t from[8], to[8], edges = 0;
        for (int i = 0; i < 64 * W * W; i++) rows[i] = (uint64_t)rand() << 33 ^ rand();
        SS_EACH_WORD from[w] = (uint64_t)rand() << 33 ^ rand(),
                     to[w] = (uint64_t)rand() << 33 ^ rand();
        for (int i = 0; i < 64 * W; i++) SS_EACH_WORD
            edges += (from[i / 64] >> i % 64 & 1) * __builtin_popcountll(rows[i * W + w] & to[w]);
        CHECK(ss_bits_edges(rows, from, to, false, W) == edges);
        for (int i = 0; i < 64 * W; i++) memset(rows + i * W + i / 64 + 1, 0, 8 * (W - i / 64 - 1));
        CHECK(ss_bits_edges(rows, from, to, true, W) == ss_bits_edges(rows, from, to, false, W));
        for (int i = 0; i < 512; i++)
            CHECK((ss_bits_below(prefixes, round % 513, i / 64, 8) >> i % 64 & 1) == (i < round % 513));
    }
    return puts("all agree") < 0;
}

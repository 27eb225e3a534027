/* ---- How a standalone program reads its edge list, into `ss_input`. ---- */
#include <stdarg.h>

static struct {
    int64_t vertices, arcs, most, most_higher, *ids;
    char **names;
    uint8_t *roles; /* SS_OUT for a source, and SS_IN for a target */
    uint64_t
        *keys; /* sorted; each holds a row, a column and the directions, in 31, 31 and 2 bits */
    double shares[SS_HUBS];
    int row_width;
} ss_input;

__attribute__((noreturn, format(printf, 2, 3))) static void ss_fail(int status, const char *format,
                                                                    ...) {
    va_list arguments;
    va_start(arguments, format), vfprintf(stderr, format, arguments), va_end(arguments);
    fputc('\n', stderr), exit(status);
}

static void *ss_checked(void *memory) {
    if (!memory) ss_fail(3, "out of memory");
    return memory;
}

static void *ss_zeros(size_t count, size_t size) { return ss_checked(calloc(count + 1, size)); }

static int ss_compare(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* Where a name is, or would go, in an open-addressed table of vertex numbers plus one. */
static uint32_t *ss_slot(uint32_t *table, size_t size, const char *name) {
    uint64_t hash = 0;
    for (const char *c = name; *c; c++) hash = (hash + (uint8_t)*c) * 0x9e3779b97f4a7c15u;
    size_t slot = (hash >> 32) % size;
    while (table[slot] && strcmp(ss_input.names[table[slot] - 1], name)) slot = (slot + 1) % size;
    return table + slot;
}

static uint64_t ss_intern(const char *name) {
    static uint32_t *table;
    static int64_t size;
    if (2 * ss_input.vertices >= size) {
        if (size >> 32) ss_fail(2, "the graph has more than 2^31 vertices");
        free(table), table = ss_zeros(size = size ? 2 * size : 1024, sizeof *table);
        ss_input.names = ss_checked(realloc(ss_input.names, size * sizeof(char *)));
        ss_input.roles = ss_checked(realloc(ss_input.roles, size));
        for (int64_t v = 0; v < ss_input.vertices; v++)
            *ss_slot(table, size, ss_input.names[v]) = v + 1;
    }
    uint32_t *slot = ss_slot(table, size, name);
    if (!*slot) {
        ss_input.names[ss_input.vertices] = strcpy(ss_zeros(strlen(name), 1), name);
        ss_input.roles[ss_input.vertices] = 0;
        *slot = ++ss_input.vertices;
    }
    return *slot - 1;
}

/* Sorts the keys, and unites those of one pair. */
static void ss_tidy(void) {
    uint64_t *keys = ss_input.keys;
    int64_t kept = 0;
    qsort(keys, ss_input.arcs, sizeof *keys, ss_compare);
    for (int64_t i = 0; i < ss_input.arcs; i++)
        if (kept && keys[kept - 1] >> 2 == keys[i] >> 2) keys[kept - 1] |= keys[i];
        else keys[kept++] = keys[i];
    ss_input.arcs = kept;
}

static void ss_renumber_by_degree(void) {
    const int64_t vertices = ss_input.vertices;
    uint64_t *order = ss_zeros(vertices, sizeof *order), *rank = ss_zeros(vertices, sizeof *rank);
    for (int64_t v = 0; v < vertices; v++) order[v] = (uint64_t)UINT32_MAX << 32 | v;
    for (int64_t i = 0; i < ss_input.arcs; i++) order[ss_input.keys[i] >> 33] -= (uint64_t)1 << 32;
    qsort(order, vertices, sizeof *order, ss_compare);
    ss_input.most = vertices ? UINT32_MAX - (order[0] >> 32) : 0;
    ss_input.ids = (int64_t *)order;
    for (int64_t v = 0; v < vertices; v++) rank[order[v] &= UINT32_MAX] = v;
    for (uint64_t *key = ss_input.keys; key < ss_input.keys + ss_input.arcs; key++)
        *key = rank[*key >> 33] << 33 | rank[*key >> 2 & INT32_MAX] << 2 | (*key & 3);
    free(rank), ss_tidy();
    for (int hub = 0; hub < SS_HUBS; hub++) ss_input.shares[hub] = 0.5 / (hub + 1) / (hub + 1);
}

static void ss_refuse(const char *path, long long line, const char *reason) {
    if (reason) ss_fail(2, "%s:%lld: %s; `sandslash` itself reads more", path, line, reason);
}

static void ss_add_edge(uint64_t u, uint64_t v) {
    static int64_t room;
    ss_input.roles[u] |= SS_OUT, ss_input.roles[v] |= SS_IN;
    if (ss_input.arcs == room) {
        room = 2 * room + 1024;
        ss_input.keys = ss_checked(realloc(ss_input.keys, room * sizeof(uint64_t)));
    }
    if (u == v) return;
    ss_input.keys[ss_input.arcs++] = u << 33 | v << 2 | SS_OUT;
    ss_input.keys[ss_input.arcs++] = v << 33 | u << 2 | SS_IN;
}

static void ss_read_edges(const char *path) {
    FILE *file = strcmp(path, "-") ? fopen(path, "r") : stdin;
    if (!file) perror(path), exit(2);
    const char *ending = strrchr(path, '.');
    if (ending && ss_starts_with_any(ending, ".sif .adj .lad .lgl .graph .metis .chaco"))
        ss_refuse(path, 1, "its name shows that it is no plain edge list");
    ss_edge_table table = {0};
    long long number = 0, first_line = 1;
    uint64_t first_ids = 0; /* the vertices of the first row are those below this number */
    bool first_row_recurs = false;
    for (char line[4096]; number++, fgets(line, sizeof line, file);) {
        char *text = line + (number == 1 && !strncmp(line, "\xef\xbb\xbf", 3) ? 3 : 0);
        char *end = text + strlen(text);
        const bool is_whole = feof(file) || (end > text && end[-1] == '\n');
        while (end > text && strchr(" \t\r\n", end[-1])) *--end = 0;
        if (!is_whole || !ss_is_plain_text(text))
            ss_refuse(path, number, "this is not a short line of plain UTF-8");
        if (!*(text += strspn(text, " \t"))) continue;
        if (*text == '#' || *text == '%') {
            ss_refuse(path, number, ss_judge_comment(&table, text));
            continue;
        }
        ss_edge_row row;
        ss_refuse(path, number, ss_split_row(text, &row));
        ss_refuse(path, number, ss_judge_row(&table, &row));
        const uint64_t u = ss_intern(row.ids[0]), v = ss_intern(row.ids[1]);
        ss_add_edge(u, v);
        /* A header may recur whole, where files were joined. */
        if (table.rows == 1) first_ids = ss_input.vertices, first_line = number;
        else if (u != 0 || v != 1) first_row_recurs |= u < first_ids || v < first_ids;
    }
    if (ferror(file)) perror(path), exit(2);
    ss_refuse(path, first_line,
              ss_judge_outcome(&table, ss_input.roles, ss_input.vertices, first_row_recurs));
    ss_tidy(), ss_renumber_by_degree();
}

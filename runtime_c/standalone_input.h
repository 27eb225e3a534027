/* ---- How a standalone program reads its edge list, into `ss_input`. ---- */
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

enum { SS_OUT = 1, SS_IN = 2 };

static struct {
    int64_t vertices, arcs, most, most_higher, *ids;
    char **names;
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
        for (int64_t v = 0; v < ss_input.vertices; v++)
            *ss_slot(table, size, ss_input.names[v]) = v + 1;
    }
    uint32_t *slot = ss_slot(table, size, name);
    if (!*slot) {
        ss_input.names[ss_input.vertices] = strcpy(ss_zeros(strlen(name), 1), name);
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

/* The next field, trimmed. Moves `*rest` past it. */
static char *ss_field(char **rest, const char *marks) {
    char *start = *rest + strspn(*rest, " "), *end = start + strcspn(start, marks);
    *rest = end + !!*end;
    while (end > start && end[-1] == ' ') end--;
    return *end = 0, start;
}

static void ss_read_edges(const char *path) {
    FILE *file = strcmp(path, "-") ? fopen(path, "r") : stdin;
    if (!file) perror(path), exit(2);
    long long room = 1024, number = 0, rows = 0;
    bool header = false, after_words = false;
    ss_input.keys = ss_zeros(room, sizeof(uint64_t));
    for (char line[4096]; number++, fgets(line, sizeof line, file);) {
        char *rest = line + (strncmp(line, "\xef\xbb\xbf", 3) ? 0 : 3);
        char *end = rest + strcspn(rest, "\r\n");
        if ((!*end && !feof(file)) || end[strspn(end, "\r\n")])
            ss_fail(2, "%s:%lld: this is not a line of plain text; use `sandslash`", path, number);
        *end = 0, rest += strspn(rest, " \t");
        if (!*rest || *rest == '#' || *rest == '%') continue;
        while (end[-1] == '\t') *--end = 0;
        if (strchr(rest, '"'))
            ss_fail(2, "%s:%lld: this program reads no quotes; use `sandslash`", path, number);
        const char *marks = strchr(rest, '\t')  ? "\t"
                            : strchr(rest, ';') ? ";"
                            : strchr(rest, ',') ? ","
                                                : " ";
        const char *first = ss_field(&rest, marks), *second = ss_field(&rest, marks);
        if (!*first || !*second) ss_fail(2, "%s:%lld: a row needs two ids", path, number);
        const bool words = !isdigit((uint8_t)*first) && !isdigit((uint8_t)*second);
        if (!rows++)
            header = words && (!strcasecmp(first, "source") || !strcasecmp(first, "from")),
            after_words = words;
        if (header ||
            (rows == 2 && after_words && isdigit((uint8_t)*first) && isdigit((uint8_t)*second)))
            ss_fail(2, "%s: the first row looks like a header; start it with #", path);
        const uint64_t u = ss_intern(first), v = ss_intern(second);
        if (u == v) continue;
        if (ss_input.arcs == room)
            ss_input.keys = ss_checked(realloc(ss_input.keys, (room *= 2) * sizeof(uint64_t)));
        ss_input.keys[ss_input.arcs++] = u << 33 | v << 2 | SS_OUT;
        ss_input.keys[ss_input.arcs++] = v << 33 | u << 2 | SS_IN;
    }
    if (ferror(file)) perror(path), exit(2);
    ss_tidy(), ss_renumber_by_degree();
}

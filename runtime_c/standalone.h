/* ---- What a standalone program needs besides: reading an edge list, and running the sweeps. ----
 */
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <strings.h>
#include <unistd.h>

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

/* The pairs whose directions are one of `states`, a mask with a bit for each. */
static ss_relation ss_relation_of(int states) {
    int64_t *offsets = ss_zeros(ss_input.vertices + 1, sizeof *offsets), size = 0;
    vertex_t *neighbours = ss_zeros(ss_input.arcs, sizeof *neighbours);
    uint32_t *higher = ss_zeros(ss_input.vertices, sizeof *higher);
    for (const uint64_t *key = ss_input.keys; key < ss_input.keys + ss_input.arcs; key++) {
        const vertex_t u = *key >> 33, v = *key >> 2 & INT32_MAX;
        if (!(states >> (*key & 3) & 1)) continue;
        neighbours[size++] = v, offsets[u + 1]++, higher[u] += v < u;
        if (higher[u] > ss_input.most_higher) ss_input.most_higher = higher[u];
    }
    for (int64_t v = 0; v < ss_input.vertices; v++) offsets[v + 1] += offsets[v];
    return (ss_relation){offsets, neighbours, higher};
}

/* Formulas do not check each sum. No connected pattern has more homomorphisms than a star has. */
SS_STATIC void ss_refuse_overflow(int size) {
    double stars = 0;
    for (int64_t first = 0, last = 0; first < ss_input.arcs; first = last) {
        while (last < ss_input.arcs && ss_input.keys[last] >> 33 == ss_input.keys[first] >> 33)
            last++;
        double power = 1;
        for (int leaf = 1; leaf < size; leaf++) power *= last - first;
        stars += power;
    }
    if (stars > 0x1p127)
        ss_fail(3, "sums could pass 128 bits on this graph; compile with --disable cut");
}

static int64_t *ss_print_rows(ss_call *call, int64_t *full, int64_t rows, int last) {
    const int width = ss_input.row_width;
    flockfile(stdout);
    for (int64_t cell = 0; cell < rows * width; cell++)
        fputs(ss_input.names[full[cell]], stdout), putchar((cell + 1) % width ? ' ' : '\n');
    funlockfile(stdout);
    if (last) return free(full), NULL;
    return full ? full : ss_zeros(call->buffer_rows * width, sizeof *full);
}

static void ss_run(int (*step)(ss_call *), int64_t tasks, const void *const *arrays,
                   const int64_t *numbers, void *const *sums) {
    const char *asked = getenv("OMP_NUM_THREADS");
    const int threads = asked ? atoi(asked) : sysconf(_SC_NPROCESSORS_ONLN);
    ss_call call = {.arrays = arrays,
                    .numbers = numbers,
                    .sums = sums,
                    .deliver = ss_print_rows,
                    .buffer_rows = 1024,
                    .end = tasks,
                    .threads = threads > 1 ? threads : 1};
    const int status = step(&call);
    if (status == SS_NO_MEMORY) ss_fail(3, "out of memory");
    if (status == SS_OVERFLOW) ss_fail(3, "the count does not fit in 128 bits");
}

static void ss_run_sweep(int (*sweep)(ss_call *), const void *const *arrays, void *const *sums,
                         const int64_t *columns, int width) {
    const int64_t in_matrix = ss_input.most < 4096 ? ss_input.most : 4096;
    int64_t numbers[SS_COLUMNS + 128] = {
        [SS_VERTICES] = ss_input.vertices,
        [SS_MAX_NEIGHBOURS] = ss_input.most,
        [SS_MATRIX_LIMIT] = in_matrix > ss_input.most_higher ? in_matrix : ss_input.most_higher,
        [SS_POOL_LIMIT] = ss_input.arcs < 1 << 30 ? ss_input.arcs : 1 << 30,
        [SS_SCRATCH_LIMIT] = (1 << 30) + 8 * ss_input.arcs,
        [SS_COPIES_LIMIT] = 1 << 28,
    };
    memcpy(numbers + SS_COLUMNS, columns, (ss_input.row_width = width) * sizeof *columns);
    const int64_t hubs = ss_input.vertices < SS_HUBS ? ss_input.vertices : SS_HUBS;
    ss_run(sweep, ss_input.vertices + hubs * (SS_PARTS - 1), arrays, numbers, sums);
}

SS_STATIC wide_t ss_total(const uint64_t *digits) {
    wide_t total = 0;
    for (int i = 3; i >= 0; i--) total = ss_plus(ss_times(total, (wide_t)1 << 32), digits[i]);
    if (total == SS_TOO_MANY) ss_fail(3, "the count does not fit in 128 bits");
    return total;
}

SS_STATIC void ss_print_count(wide_t count) {
    char text[41] = {0}, *first = text + 40;
    do *--first = '0' + count % 10;
    while (count /= 10);
    puts(first);
}

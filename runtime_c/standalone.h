/* ---- How a standalone program runs its sweeps, on the graph in `ss_input`. ---- */
#include <unistd.h>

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
    return (ss_relation){offsets, neighbours, higher, false};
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

/* Runs one step. Without a number of `tasks`, they are the roots. */
static void ss_run(int (*step)(ss_call *), int64_t tasks, const void *const *arrays,
                   void *const *sums, const int64_t *own_numbers, int count, int row_width) {
    const int64_t in_matrix = ss_input.most < SS_IN_MATRIX ? ss_input.most : SS_IN_MATRIX;
    int64_t numbers[SS_OWN_NUMBERS + count];
    numbers[SS_VERTICES] = ss_input.vertices;
    numbers[SS_MAX_NEIGHBOURS] = ss_input.most;
    numbers[SS_MATRIX_LIMIT] = in_matrix > ss_input.most_higher ? in_matrix : ss_input.most_higher;
    numbers[SS_POOL_LIMIT] = ss_input.arcs < SS_IN_POOL ? ss_input.arcs : SS_IN_POOL;
    numbers[SS_SCRATCH_LIMIT] = SS_SCRATCH_BYTES + 8 * ss_input.arcs;
    numbers[SS_COPIES_LIMIT] = SS_COPIES_BYTES;
    memcpy(numbers + SS_OWN_NUMBERS, own_numbers, count * sizeof *numbers);
    ss_input.row_width = row_width;

    const int64_t hubs = ss_input.vertices < SS_HUBS ? ss_input.vertices : SS_HUBS;
    const char *asked = getenv("OMP_NUM_THREADS");
    const int threads = asked ? atoi(asked) : sysconf(_SC_NPROCESSORS_ONLN);
    ss_call call = {.arrays = arrays,
                    .numbers = numbers,
                    .sums = sums,
                    .deliver = ss_print_rows,
                    .buffer_rows = 1024,
                    .end = tasks ? tasks : ss_input.vertices + hubs * (SS_PARTS - 1),
                    .threads = threads > 1 ? threads : 1};
    const int status = step(&call);
    if (status == SS_NO_MEMORY) ss_fail(3, "out of memory");
    if (status == SS_OVERFLOW) ss_fail(3, "the count does not fit in 128 bits");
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

/* Conditions across several vertices or edges, tested while a search binds them.
 *
 * They come as data, so no constant and no text of the user's is ever C. engines/conditions writes
 * two arrays of cells: `data` holds columns and timelines, and `test` says what to check at one
 * level of one search. All offsets count cells.
 *
 * A pair of vertices may have several rows. A pattern edge's timeline lists, for each pair, the
 * rows that the edge accepts, sorted by time. An order or a window between two edges' times is
 * then a binary search, and only the other conditions are evaluated row by row.
 */

enum { SS_MAX_ROW_STEPS = 512, SS_MAX_OPERANDS = 256 };

typedef union {
    int64_t integer; /* SS_NO_VALUE when missing; a truth is 0 or 1 */
    double real;     /* NaN when missing */
} ss_datum;

#define SS_NO_VALUE INT64_MIN
#define SS_COUNTLESS (~(wide_t)0)

/* A stack machine. Each instruction is three cells: its code, and the operands a and b. */
enum {
    SS_TEST_END,
    SS_TEST_REQUIRE,  /* pops a truth, and fails if it is false */
    SS_TEST_CONSTANT, /* pushes a */
    SS_TEST_VERTEX,   /* pushes column b's value for the vertex at level a */
    SS_TEST_ROW,      /* pushes column b's value for the row that step a has chosen */
    SS_TEST_NOT,
    SS_TEST_TO_REAL,
    SS_TEST_ABS_INTEGER,
    SS_TEST_ABS_REAL,
    SS_TEST_AND,
    SS_TEST_OR,
    SS_TEST_INTEGERS, /* applies operator a to two integers, which are known not to overflow */
    SS_TEST_REALS,    /* the same for two reals */
};

enum {
    SS_OPERATOR_ADD,
    SS_OPERATOR_SUBTRACT,
    SS_OPERATOR_MULTIPLY,
    SS_OPERATOR_DIVIDE,
    SS_OPERATOR_LESS,
    SS_OPERATOR_AT_MOST,
    SS_OPERATOR_EQUAL,
    SS_OPERATOR_UNEQUAL,
};

/* The choice of a row for one pattern edge. Steps come in groups that no condition connects. */
typedef struct {
    int64_t source, target;           /* the levels of its ends */
    int64_t offsets, targets, starts; /* its timeline: from a source to its pairs to their rows */
    int64_t times;                    /* the rows' times, as reals */
    int64_t windows, window_count;    /* in `test` */
    int64_t code;                     /* in `test`; 0 if nothing is left to evaluate */
    int64_t ends_group;
} ss_row_step;

/* A step's time must lie between these distances from the time that an earlier step has chosen. */
typedef struct {
    int64_t step;
    double least, most;
} ss_window;

typedef struct {
    int64_t code;   /* for the conditions that need no row; 0 if there are none */
    int64_t counts; /* whether to count the choices of rows, and not just find one */
    int64_t step_count;
    ss_row_step steps[];
} ss_joint_test;

typedef struct {
    int64_t first, end;
} ss_row_range;

typedef struct {
    const ss_call *call;
    const ss_datum *data;
    const ss_joint_test *test;
    const vertex_t *vertices; /* by level */
    int located;              /* the steps whose pairs have been looked up */
    ss_row_range pairs[SS_MAX_ROW_STEPS];
    int64_t chosen[SS_MAX_ROW_STEPS];
} ss_row_search;

SS_INLINE ss_datum ss_on_integers(int64_t operator, int64_t x, int64_t y) {
    if (x == SS_NO_VALUE || y == SS_NO_VALUE)
        return (ss_datum){.integer = operator < SS_OPERATOR_LESS ? SS_NO_VALUE : 0};
    switch (operator) {
    case SS_OPERATOR_ADD: return (ss_datum){.integer = x + y};
    case SS_OPERATOR_SUBTRACT: return (ss_datum){.integer = x - y};
    case SS_OPERATOR_MULTIPLY: return (ss_datum){.integer = x * y};
    case SS_OPERATOR_LESS: return (ss_datum){.integer = x < y};
    case SS_OPERATOR_AT_MOST: return (ss_datum){.integer = x <= y};
    case SS_OPERATOR_EQUAL: return (ss_datum){.integer = x == y};
    default: return (ss_datum){.integer = x != y};
    }
}

SS_INLINE ss_datum ss_on_reals(int64_t operator, double x, double y) {
    switch (operator) {
    case SS_OPERATOR_ADD: return (ss_datum){.real = x + y};
    case SS_OPERATOR_SUBTRACT: return (ss_datum){.real = x - y};
    case SS_OPERATOR_MULTIPLY: return (ss_datum){.real = x * y};
    case SS_OPERATOR_DIVIDE: return (ss_datum){.real = y == 0 ? __builtin_nan("") : x / y};
    case SS_OPERATOR_LESS: return (ss_datum){.integer = x < y};
    case SS_OPERATOR_AT_MOST: return (ss_datum){.integer = x <= y};
    case SS_OPERATOR_EQUAL: return (ss_datum){.integer = x == y};
    default: return (ss_datum){.integer = x < y || x > y};
    }
}

/* Whether the vertices, and the rows chosen so far, pass the code at this offset. */
SS_STATIC bool ss_code_holds(const ss_row_search *search, int64_t offset) {
    ss_datum stack[SS_MAX_OPERANDS], *top = stack;
    for (const ss_datum *at = (const ss_datum *)search->test + offset;; at += 3) {
        const int64_t a = at[1].integer, b = at[2].integer;
        switch (at->integer) {
        case SS_TEST_END: return true;
        case SS_TEST_REQUIRE:
            if (!(top--)->integer) return false;
            break;
        case SS_TEST_CONSTANT: *++top = at[1]; break;
        case SS_TEST_VERTEX: *++top = search->data[b + search->vertices[a]]; break;
        case SS_TEST_ROW: *++top = search->data[b + search->chosen[a]]; break;
        case SS_TEST_NOT: top->integer = !top->integer; break;
        case SS_TEST_TO_REAL:
            top->real = top->integer == SS_NO_VALUE ? __builtin_nan("") : (double)top->integer;
            break;
        case SS_TEST_ABS_INTEGER:
            if (top->integer < 0 && top->integer != SS_NO_VALUE) top->integer = -top->integer;
            break;
        case SS_TEST_ABS_REAL: top->real = __builtin_fabs(top->real); break;
        case SS_TEST_AND: top--, top->integer &= top[1].integer; break;
        case SS_TEST_OR: top--, top->integer |= top[1].integer; break;
        case SS_TEST_INTEGERS: top--, *top = ss_on_integers(a, top->integer, top[1].integer); break;
        default: top--, *top = ss_on_reals(a, top->real, top[1].real);
        }
    }
}

/* The rows of a step's pair in its timeline. */
SS_INLINE ss_row_range ss_rows_of_pair(const ss_datum *data, const vertex_t *vertices,
                                       const ss_row_step *step) {
    const ss_datum *offsets = data + step->offsets + vertices[step->source];
    const ss_datum *targets = data + step->targets, *starts = data + step->starts;
    const int64_t wanted = vertices[step->target];
    int64_t at = offsets[0].integer, size = offsets[1].integer - at;
    for (int64_t half; (half = size / 2); size -= half)
        at += targets[at + half].integer <= wanted ? half : 0;
    if (!size || targets[at].integer != wanted) return (ss_row_range){0, 0};
    return (ss_row_range){starts[at].integer, starts[at + 1].integer};
}

/* The first of some rows whose time is at least `time`, or with `after` is past it. */
SS_INLINE int64_t ss_first_at(const ss_datum *times, ss_row_range rows, double time, bool after) {
    while (rows.first < rows.end) {
        const int64_t middle = (rows.first + rows.end) / 2;
        if (after ? times[middle].real <= time : times[middle].real < time) rows.first = middle + 1;
        else rows.end = middle;
    }
    return rows.first;
}

/* The rows of a step that lie in the windows which the earlier steps' rows leave open. */
SS_INLINE ss_row_range ss_open_rows(ss_row_search *search, int number) {
    const ss_row_step *steps = search->test->steps, *step = &steps[number];
    if (number == search->located)
        search->pairs[search->located++] = ss_rows_of_pair(search->data, search->vertices, step);
    ss_row_range rows = search->pairs[number];
    if (!step->window_count) return rows;
    const ss_window *window = (const void *)((const ss_datum *)search->test + step->windows);
    double earliest = -__builtin_inf(), latest = __builtin_inf();
    for (const ss_window *end = window + step->window_count; window < end; window++) {
        const double time =
            search->data[steps[window->step].times + search->chosen[window->step]].real;
        if (time + window->least > earliest) earliest = time + window->least;
        if (time + window->most < latest) latest = time + window->most;
    }
    rows.first = ss_first_at(search->data + step->times, rows, earliest, false);
    rows.end = ss_first_at(search->data + step->times, rows, latest, true);
    return rows;
}

/* The ways to choose rows for the steps from this one to the end of its group.
 * No sum overflows: it would take 2^64 turns to get there. */
SS_STATIC wide_t ss_group_choices(ss_row_search *search, int number) {
    const ss_row_step *step = &search->test->steps[number];
    const ss_row_range rows = ss_open_rows(search, number);
    if (step->ends_group && !step->code) return rows.end - rows.first;
    wide_t ways = 0;
    for (int64_t row = rows.first; row < rows.end && !ss_stopped(search->call); row++) {
        search->chosen[number] = row;
        if (step->code && !ss_code_holds(search, step->code)) continue;
        ways += step->ends_group ? 1 : ss_group_choices(search, number + 1);
        if (ways && !search->test->counts) break;
    }
    return ways;
}

/* The ways to choose rows so that the vertices pass a test; SS_COUNTLESS if they are too many.
 * A test that does not count gives 0 or 1. */
SS_STATIC wide_t ss_row_choices(const ss_call *call, const void *data, const void *test,
                                const vertex_t *vertices) {
    ss_row_search search; /* its arrays are long, and are written before they are read */
    search.call = call, search.data = data, search.test = test, search.vertices = vertices;
    search.located = 0;
    if (search.test->code && !ss_code_holds(&search, search.test->code)) return 0;
    wide_t ways = 1;
    for (int first = 0; first < search.test->step_count; first = search.located) {
        const wide_t more = ss_group_choices(&search, first);
        if (!more) return 0;
        if (search.test->counts && __builtin_mul_overflow(ways, more, &ways)) ways = SS_COUNTLESS;
    }
    return ways;
}

/* How a loop's candidates follow from time. Its vertex has an edge to an earlier one, whose rows
 * must lie in a window around those of an edge that is already bound. */
typedef struct {
    int64_t owner;     /* the earlier vertex's level; negative if no window bounds any such edge */
    ss_row_step known; /* only its ends and its timeline */
    double least, most;
    int64_t offsets, times, others; /* in this array: each vertex's rows, sorted by time */
} ss_time_guide;

enum { SS_FEW_CANDIDATES = 6, SS_SHORT_SORT = 24 };

SS_STATIC int ss_compare_vertices(const void *first, const void *second) {
    const vertex_t u = *(const vertex_t *)first, v = *(const vertex_t *)second;
    return (u > v) - (u < v);
}

SS_INLINE void ss_sort_vertices(vertex_t *vertices, uint32_t size) {
    if (size > SS_SHORT_SORT) qsort(vertices, size, sizeof *vertices, ss_compare_vertices);
    for (uint32_t i = 1, j; size <= SS_SHORT_SORT && i < size; i++) {
        const vertex_t v = vertices[i];
        for (j = i; j && vertices[j - 1] > v; j--) vertices[j] = vertices[j - 1];
        vertices[j] = v;
    }
}

/* Writes those of some sorted candidates that have a row in an open window, and gives their number.
 * Gives -1 if there are more such rows than candidates, so that testing each is no slower. */
SS_STATIC int64_t ss_timely_vertices(const ss_datum *data, const ss_time_guide *guide,
                                     const vertex_t *vertices, const vertex_t *candidates,
                                     uint32_t size, vertex_t *out) {
    if (guide->owner < 0 || size < SS_FEW_CANDIDATES) return -1;
    const ss_row_range known = ss_rows_of_pair(data, vertices, &guide->known);
    if (known.end - known.first > size) return -1;
    const ss_datum *cells = (const ss_datum *)guide, *times = cells + guide->times;
    const ss_datum *offsets = cells + guide->offsets + vertices[guide->owner];
    ss_row_range own = {offsets[0].integer, offsets[1].integer};
    uint32_t found = 0, kept = 0;
    for (int64_t row = known.first; row < known.end; row++) {
        const double time = data[guide->known.times + row].real;
        own.first = ss_first_at(times, own, time + guide->least, false);
        for (; own.first < own.end && !(times[own.first].real > time + guide->most); own.first++) {
            if (found == size) return -1;
            out[found++] = cells[guide->others + own.first].integer;
        }
    }
    ss_sort_vertices(out, found);
    for (uint32_t i = 0, low = 0; i < found; i++) {
        for (uint32_t high = size; low < high;) {
            const uint32_t middle = low + (high - low) / 2;
            if (candidates[middle] < out[i]) low = middle + 1;
            else high = middle;
        }
        if (low < size && candidates[low] == out[i]) out[kept++] = candidates[low++];
    }
    return kept;
}

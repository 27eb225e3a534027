/* Independent sets among a list of vertices, without visiting them.
 *
 * Their numbers by size are the coefficients of the independence polynomial, which is a product
 * over components, and within one obeys I(G) = I(G - v) + x I(G - N[v]). No term is negative.
 */

enum { SS_MAX_INDEPENDENT = 32 };

/* Coefficients, of which those past the wanted size are never read. */
typedef struct {
    wide_t of[SS_MAX_INDEPENDENT + 1];
} ss_polynomial;

enum { SS_GONE, SS_PRESENT, SS_REACHED };

/* The graph on a list's members, which are numbered by their places in it. */
typedef struct {
    const ss_call *call;
    uint64_t *offsets;
    uint32_t *neighbours, *queue;
    uint8_t *state;
} ss_subgraph;

/* A connected component, as a run of vertices. */
typedef struct {
    uint32_t *at, size;
    uint32_t pivot, highest; /* a vertex of the highest degree, and that degree */
    uint64_t edges;
} ss_component;

/* Adds a * b * x^shift to a polynomial, as far as x^most. */
SS_STATIC void ss_add_product(ss_polynomial *sum, const ss_polynomial *a, const ss_polynomial *b,
                              int shift, int most) {
    for (int i = 0; i + shift <= most; i++)
        for (int j = 0; a->of[i] && i + j + shift <= most; j++)
            sum->of[i + j + shift] = ss_plus(sum->of[i + j + shift], ss_times(a->of[i], b->of[j]));
}

SS_STATIC void ss_multiply(ss_polynomial *product, const ss_polynomial *factor, int most) {
    const ss_polynomial before = *product;
    memset(product->of, 0, (most + 1) * sizeof(wide_t));
    ss_add_product(product, &before, factor, 0, most);
}

/* Appends a vertex's component to the queue, breadth first. */
SS_STATIC ss_component ss_reach(ss_subgraph *graph, uint32_t start, uint32_t *queue) {
    ss_component found = {queue, 1, start, 0, 0};
    graph->state[queue[0] = start] = SS_REACHED;
    for (uint32_t place = 0; place < found.size; place++) {
        const uint32_t v = queue[place];
        uint32_t degree = 0;
        for (uint64_t e = graph->offsets[v]; e < graph->offsets[v + 1]; e++) {
            const uint32_t u = graph->neighbours[e];
            degree += graph->state[u] != SS_GONE;
            if (graph->state[u] == SS_PRESENT) graph->state[queue[found.size++] = u] = SS_REACHED;
        }
        if (degree > found.highest) found.highest = degree, found.pivot = v;
        found.edges += degree;
    }
    found.edges /= 2;
    return found;
}

/* The polynomial of a path or a cycle (Kaplansky, 1943). */
SS_STATIC void ss_chain_polynomial(ss_component chain, int most, ss_polynomial *result) {
    const uint32_t size = chain.size, is_cycle = chain.edges == size;
    *result = (ss_polynomial){{1}};
    for (uint32_t k = 1; k <= (uint32_t)most && k + is_cycle <= size; k++)
        result->of[k] = ss_plus(ss_choose(size - k, k), ss_choose(size - k - is_cycle, k - 1));
}

typedef void ss_recursion(ss_subgraph *, uint32_t *set, uint32_t size, int most, ss_polynomial *);

/* Multiplies in the polynomials of all components of a set, but for the largest of those that have
 * no closed form. That one is given back; its size is 0 if there is none. */
SS_STATIC ss_component ss_split(ss_subgraph *graph, uint32_t *set, uint32_t size, int most,
                                ss_polynomial *product, ss_recursion *recur) {
    /* Sorts the set by component, after the vertices that are gone. */
    uint32_t gone = 0, reached = 0, lone = 0;
    for (uint32_t i = 0; i < size; i++)
        if (graph->state[set[i]] == SS_PRESENT)
            reached += ss_reach(graph, set[i], graph->queue + reached).size;
    for (uint32_t i = 0; i < size; i++)
        if (graph->state[set[i]] == SS_GONE) set[gone++] = set[i];
    for (uint32_t i = 0; i < reached; i++) graph->state[set[gone + i] = graph->queue[i]] = SS_PRESENT;

    ss_component largest = {0};
    ss_polynomial factor;
    for (uint32_t first = gone; first < size;) {
        ss_component next = ss_reach(graph, set[first], set + first);
        for (uint32_t i = 0; i < next.size; i++) graph->state[next.at[i]] = SS_PRESENT;
        first += next.size;
        const wide_t apart = ss_choose(next.size, 2) - next.edges;
        if (next.size == 1) {
            lone++;
        } else if (most <= 2 || !apart) {
            ss_multiply(product, &(ss_polynomial){{1, next.size, apart}}, most);
        } else if (next.highest == 2) {
            ss_chain_polynomial(next, most, &factor);
            ss_multiply(product, &factor, most);
        } else {
            const ss_component smaller = next.size > largest.size ? largest : next;
            if (next.size > largest.size) largest = next;
            if (!smaller.size) continue;
            recur(graph, smaller.at, smaller.size, most, &factor);
            ss_multiply(product, &factor, most);
        }
    }
    for (int taken = 0; taken <= most; taken++) factor.of[taken] = ss_choose(lone, taken);
    ss_multiply(product, &factor, most);
    return largest;
}

/* The polynomial of a set's present vertices, which have no present neighbour outside it. It
 * reorders the set, and leaves each vertex's state as it was. */
SS_STATIC void ss_independence(ss_subgraph *graph, uint32_t *set, uint32_t size, int most,
                               ss_polynomial *result) {
    ss_polynomial outside = {{1}}, without; /* of the components that have been split off */
    *result = (ss_polynomial){{0}};
    ss_component rest = ss_split(graph, set, size, most, &outside, ss_independence);
    const ss_component whole = rest;
    while (rest.size && !ss_stopped(graph->call)) {
        const uint32_t v = rest.pivot;
        uint32_t *const first = graph->neighbours + graph->offsets[v], *last = first;
        graph->state[v] = SS_GONE;
        /* The neighbours that go with it are moved to the front of its list, to be found again. */
        for (uint32_t *u = first; u < graph->neighbours + graph->offsets[v + 1]; u++) {
            if (graph->state[*u] == SS_GONE) continue;
            const uint32_t neighbour = *u;
            *u = *last, *last++ = neighbour, graph->state[neighbour] = SS_GONE;
        }
        ss_independence(graph, rest.at, rest.size, most - 1, &without);
        ss_add_product(result, &outside, &without, 1, most);
        while (last > first) graph->state[*--last] = SS_PRESENT;
        rest = ss_split(graph, rest.at, rest.size, most, &outside, ss_independence);
    }
    ss_add_product(result, &outside, &(ss_polynomial){{1}}, 0, most);
    for (uint32_t i = 0; i < whole.size; i++) graph->state[whole.at[i]] = SS_PRESENT;
}

/* Goes through the edges among a list's members. Gives each one's two ends a place in
 * `neighbours`, counting down from their offsets, or without that array counts them there. */
SS_STATIC void ss_link_members(ss_subgraph *graph, ss_relation relation, ss_list set,
                               const uint32_t *places) {
    for (uint32_t i = 0; i < set.size; i++) {
        const ss_list lesser = ss_lesser_neighbours(relation, set.at[i]);
        for (uint32_t e = 0; e < lesser.size; e++) {
            const uint32_t j = places[lesser.at[e]];
            if (j >= i || set.at[j] != lesser.at[e]) continue;
            if (!graph->neighbours) graph->offsets[i]++, graph->offsets[j]++;
            else graph->neighbours[--graph->offsets[i]] = j, graph->neighbours[--graph->offsets[j]] = i;
        }
    }
}

/* The ways to choose `need` members of a list, no two of them in a symmetric relation. */
SS_STATIC wide_t ss_independent_sets(ss_worker *worker, ss_relation relation, ss_list set,
                                     uint32_t *places, int need) {
    const size_t size = set.size;
    if (size < (size_t)need) return 0;
    ss_subgraph graph = {worker->call, calloc(size + 1, sizeof(uint64_t)), NULL, NULL, NULL};
    ss_polynomial counts = {{0}};
    if (graph.offsets) {
        for (uint32_t i = 0; i < size; i++) places[set.at[i]] = i;
        ss_link_members(&graph, relation, set, places);
        for (uint32_t i = 0; i < size; i++) graph.offsets[i + 1] += graph.offsets[i];
        graph.neighbours = malloc((graph.offsets[size] + 2 * size) * sizeof(uint32_t) + size);
    }
    if (graph.neighbours) {
        graph.queue = graph.neighbours + graph.offsets[size];
        uint32_t *const members = graph.queue + size;
        graph.state = memset(members + size, SS_PRESENT, size);
        for (uint32_t i = 0; i < size; i++) members[i] = i;
        ss_link_members(&graph, relation, set, places);
        ss_independence(&graph, members, size, need, &counts);
    } else {
        ss_stop(worker->call, SS_NO_MEMORY);
    }
    free(graph.offsets), free(graph.neighbours);
    return counts.of[need];
}

/* Grows a bin, which holds every mapping of one pattern. A task is one mapping.
 *
 * A step is one more edge: from a position of the pattern, to another or to a new vertex.
 * `find_steps` says which steps occur. `take_step` reduces the support of one of them, or else
 * fills its bin. A mapping of the larger pattern extends just one of the smaller, so none is made
 * twice.
 *
 * A bin that is not stored is found again, by taking the earlier steps of its path depth first. A
 * task is then a first vertex. The hooks' helpers share this file's names, so new ones start
 * with ss_. Needs miner.h. */

typedef struct {
    int64_t size, edges;           /* the bin's */
    int64_t from, to, type, label; /* `to` is `size` for a new vertex */
} step_t;

typedef struct {
    step_t step;
    uint64_t links[SS_SIZE + 1]; /* the bin's, and then those of a vertex that is offered */
} ss_path_step;

typedef struct {
    int64_t row_width, path_length, fill, order_count;
    int64_t labelled;
    int64_t typed; /* a type is twice an edge's label, plus 1 if it is an arc that points back */
} ss_stage_numbers;

typedef struct {
    ss_miner miner;
    ss_stage_numbers stage;
    bool finding;
    ss_path_step *path; /* its last step is the stage's own */
    int level;       /* the place in it of `step` and `links` */
    step_t step;
    uint64_t *links;
    const vertex_t *mappings, *targets;
    const int64_t *offsets;
    const int32_t *types;
    const int32_t (*orders)[2]; /* of a match's mappings, one ascends in each of these pairs */
    const uint64_t *grown_links;
    vertex_t vertices[SS_SIZE + 1];
    int followed; /* how many of `vertices` the local graph is up to date with */
    ss_support_map steps;
} search;

SS_INLINE embedding view(search *s, int size, int depth, const uint64_t *links) {
    return (embedding){&s->miner, size, depth, size, s->vertices, links};
}

SS_INLINE void ss_move_to_level(search *s, int level) {
    s->level = level;
    s->step = s->path[level].step;
    s->links = s->path[level].links;
}

SS_INLINE bool ss_at_last_level(const search *s) { return s->level + 1 == s->stage.path_length; }

/* Neighbouring mappings share a prefix, and with it the upper levels of the local graph. */
SS_INLINE void load(search *s, const vertex_t *mapping) {
    for (int i = 0; i < s->step.size; i++) {
        if (s->vertices[i] != mapping[i] && i < s->followed) s->followed = i;
        s->vertices[i] = mapping[i];
    }
}

SS_INLINE void ss_catch_up_local_graph(search *s) {
    while (SS_LOCAL_SEEDS && s->followed < s->step.size) {
        embedding prefix = view(s, s->followed + 1, s->followed, s->links);
        ss_follow_local_graph(&prefix);
        s->followed++;
    }
}

SS_INLINE int position_of(const search *s, vertex_t u) {
    int position = 0;
    while (position < s->step.size && s->vertices[position] != u) position++;
    return position;
}

SS_INLINE int64_t label_of(const search *s, vertex_t u) {
    return s->stage.labelled ? s->miner.labels[u] : 0;
}

/* Whether the hooks accept the edge from a position to u, which is or would be at `to`. */
SS_INLINE bool accepts(search *s, int from, int to, vertex_t u) {
    int size = s->step.size;
    embedding emb = view(s, size, s->step.edges + 1, s->links);
    bool local = SS_LOCAL_SEEDS && from >= SS_LOCAL_SEEDS && to >= SS_LOCAL_SEEDS;
    if (local && !ss_is_member(ss_row_at_level(&s->miner.local, 0, s->vertices[from]), u))
        return false;
    if (to < size) return hook_to_add_edge(&emb, s->vertices[from], u);
    s->vertices[size] = u;
    s->links[size] = (uint64_t)1 << from;
    return ss_may_add(&emb);
}

static void find_steps_of(search *s) {
    embedding emb = view(s, s->step.size, s->step.edges, s->links);
    uint32_t open = ss_open_positions(&emb);
    for (int from = 0; from < emb.size; from++) {
        vertex_t v = s->vertices[from];
        for (int64_t entry = s->offsets[v]; entry < s->offsets[v + 1]; entry++) {
            vertex_t u = s->targets[entry];
            int to = position_of(s, u);
            /* An edge inside the embedding runs from its earlier end; either may be open. */
            bool extended = open >> from & 1 || (to < emb.size && open >> to & 1);
            if (to < from || !extended || label_of(s, u) < 0 || !accepts(s, from, to, u)) continue;
            int64_t type = s->stage.typed ? s->types[entry] : 0;
            ss_key step = {{type << 16 | from << 8 | to, label_of(s, u)}};
            ss_support_map_add(s->miner.call, &s->steps, step, 1);
        }
    }
}

static void ss_grow_mapping(search *s);

SS_INLINE void add_mapping(search *s, int size, int edges) {
    if (!ss_at_last_level(s)) {
        if (s->followed > s->step.size) s->followed = s->step.size;
        ss_move_to_level(s, s->level + 1);
        ss_grow_mapping(s);
        ss_move_to_level(s, s->level - 1);
        return;
    }
    embedding emb = view(s, size, edges, s->grown_links);
    if (s->stage.fill) {
        ss_emit_embedding(&emb, SS_ROW_MAPPING);
        return;
    }
    for (int64_t i = 0; i < s->stage.order_count; i++)
        if (s->vertices[s->orders[i][0]] > s->vertices[s->orders[i][1]]) return;
    if (!hook_is_canonical(&emb)) return;
    if (size > s->step.size) ss_follow_local_graph(&emb);
    hook_local_reduce(&emb);
    if (edges) ss_add_support(&s->miner, ss_whole(&emb));
}

static void take_step_from(search *s) {
    const step_t step = s->step;
    embedding emb = view(s, step.size, step.edges, s->links);
    bool closing = step.to < step.size;
    if (!hook_to_extend(&emb, step.from) && !(closing && hook_to_extend(&emb, step.to))) return;
    vertex_t v = s->vertices[step.from];
    int64_t entry = s->offsets[v], end = s->offsets[v + 1];
    if (closing) entry += ss_rank((ss_list){s->targets + entry, end - entry}, s->vertices[step.to]);
    for (; entry < end && !ss_stopped(s->miner.call); entry++) {
        vertex_t u = s->targets[entry];
        if (closing && u != s->vertices[step.to]) break;
        if (label_of(s, u) != step.label) continue;
        if (s->stage.typed && s->types[entry] != step.type) continue;
        if (position_of(s, u) == step.to && accepts(s, step.from, step.to, u))
            add_mapping(s, step.size + !closing, step.edges + 1);
    }
}

static void ss_grow_mapping(search *s) {
    ss_catch_up_local_graph(s);
    if (s->finding && ss_at_last_level(s)) find_steps_of(s);
    else take_step_from(s);
}

/* The step from the empty pattern, whose "mappings" are the vertices that have its label. */
static void take_first_vertex(search *s, vertex_t u) {
    embedding empty = view(s, 0, 0, s->links);
    s->vertices[0] = u;
    if (ss_may_add(&empty)) add_mapping(s, 1, 0);
}

static void run_tasks(ss_call *call, bool finding) {
    search s = {
        .finding = finding,
        .mappings = call->arrays[0],
        .offsets = call->arrays[1],
        .targets = call->arrays[2],
        .types = call->arrays[3],
        .orders = call->arrays[4],
        .grown_links = call->arrays[6],
    };
    memcpy(&s.stage, call->numbers, sizeof s.stage);
    const size_t path_bytes = s.stage.path_length * sizeof *s.path;
    if (!(s.path = malloc(path_bytes))) {
        ss_stop(call, SS_NO_MEMORY);
        return;
    }
    memcpy(s.path, call->arrays[5], path_bytes);
    ss_move_to_level(&s, 0);
    ss_miner_start(&s.miner, call, call->arrays + 7);
    for (int64_t task, end; ss_claim(call, 256, &task, &end);) {
        for (; task < end && !ss_stopped(call); task++) {
            load(&s, s.mappings + task * s.step.size);
            if (s.step.size) ss_grow_mapping(&s);
            else take_first_vertex(&s, s.mappings[task]);
        }
    }
    ss_support_map_emit(call, &s.miner.rows, SS_ROW_STEP, &s.steps);
    ss_miner_finish(&s.miner);
    free(s.path);
}

static void *finder(void *call) { return run_tasks(call, true), NULL; }
static void *taker(void *call) { return run_tasks(call, false), NULL; }

int find_steps(ss_call *call) { return ss_parallel(call, finder); }
int take_step(ss_call *call) { return ss_parallel(call, taker); }

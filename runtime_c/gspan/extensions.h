/* A pattern's frequent extensions. Only its newest vertex is looked at in the graphs. Every other
 * extension is one of the parent's, as in Gaston (Nijssen and Kok, 2004), and inherits its column
 * of ways, less those that the newest vertex has taken. */

typedef struct {
    size_t sightings; /* the edges that could be added at the vertex */
    size_t contacts;  /* those of them that lead to other vertices of the embedding */
} scan_result;

/* Lists the slot of each half-edge at the images of v, which has only one edge in the pattern. */
static bool scan_vertex(miner *self, int v, scan_result *found) {
    const database data = self->data;
    const level pattern = self->levels[self->code.edges];
    const code_half_edge own = self->code.half_edges[v][0];
    const int vertices = self->code.vertices;
    const uint32_t lowest = self->code.edge[0].kind; /* a smaller code would start with any other */
    sighting *sightings = NULL;
    size_t count = 0, contacts = 0, room = 0;
    for (uint32_t at = 0; at < pattern.count; at++) {
        const embedding *mapping = embedding_at(&pattern, at);
        const vertex_t image = mapping->image[v], other = mapping->image[own.target];
        const uint64_t used = mapping->used;
        if (count + data.max_degree > room) {
            if (count / 8 > self->max_embeddings) return too_many_embeddings(self);
            if (!(room = room_for(self, &self->sightings, count + data.max_degree))) return false;
            sightings = self->sightings.data;
        }
        EACH_HALF_EDGE_FROM(h, lowest, &data, image) {
            size_t is_new = (h->target != other) | (h->kind != own.kind);
            sightings[count] = (sighting){at, h->kind};
            if (__builtin_expect(is_new & used >> h->target % 64, 0)) {
                int target = preimage(mapping, vertices, h->target);
                if (!reserve(self, &self->contacts, contacts + 1, sizeof(sighting))) return false;
                sightings[count].what = slot_for(&data, target, h->kind);
                ((sighting *)self->contacts.data)[contacts] = sightings[count];
                contacts += target != UNUSED;
            }
            count += is_new;
        }
    }
    *found = (scan_result){count, contacts};
    return true;
}

/* Appends an extension with a column that is not yet filled. Gives NULL for lack of room. */
SS_INLINE extension *add_extension(miner *self, level *pattern, code_edge edge, int64_t support) {
    size_t at = pattern->extension_count++;
    if (!reserve(self, &pattern->extensions, at + 1, sizeof(extension)) ||
        !reserve(self, &pattern->ways, at + 1, pattern->count))
        return NULL;
    extension *added = (extension *)pattern->extensions.data + at;
    *added = (extension){edge, support, at * pattern->count};
    return added;
}

static bool on_rightmost_path(const dfs_code *code, int v) {
    int deeper = code->vertices - 1;
    while (deeper > v) deeper = code->parent[deeper];
    return deeper == v;
}

/* Adds the frequent extensions among the sightings at v. */
static bool add_sighted(miner *self, int v, size_t count) {
    const dfs_code *code = &self->code;
    level *pattern = &self->levels[code->edges];
    const sighting *sightings = self->sightings.data;
    const uint32_t *graphs = pattern->graphs.data, kinds = (uint32_t)self->data.kind_count;
    uint32_t *seen = self->seen_slots.data;
    slot_count *slots = self->slots;
    size_t seen_count = 0, first = pattern->extension_count;
    for (const sighting *each = sightings; each < sightings + count; each++)
        count_sighting(slots, each->what, graphs[each->embedding], seen, &seen_count);

    for (const uint32_t *slot = seen; slot < seen + seen_count; slot++) {
        if (slots[*slot].support < self->threshold) continue;
        int target = (int)(*slot / kinds) - 1;
        code_edge edge = {*slot % kinds, v, target == UNUSED ? code->vertices : target};
        if (target != UNUSED && (target > v || !on_rightmost_path(code, target))) continue;
        if (!add_extension(self, pattern, edge, slots[*slot].support)) return false;
        slots[*slot].column = (uint32_t)(pattern->extension_count - first);
    }
    size_t columns = pattern->extension_count - first, height = pattern->count;
    if (columns) {
        /* Infrequent sightings go to a column after the last, which saves a branch. */
        if (!reserve(self, &pattern->ways, first + columns + 1, height)) return false;
        uint8_t *end = (uint8_t *)pattern->ways.data + (first + columns) * height;
        memset(end - columns * height, 0, (columns + 1) * height);
        for (const uint32_t *slot = seen; slot < seen + seen_count; slot++)
            if (slots[*slot].column) slots[*slot].column = columns + 1 - slots[*slot].column;
        for (const sighting *each = sightings; each < sightings + count; each++) {
            uint8_t *ways = end - slots[each->what].column * height + each->embedding;
            *ways += *ways < MAX_WAYS;
        }
    }
    clear_slots(self, seen_count);
    return true;
}

SS_INLINE int64_t graphs_with_ways(const uint8_t *ways, const uint32_t *graphs, size_t count) {
    int64_t support = 0;
    uint32_t last = 0; /* graphs rise, and are counted from 1 here */
    for (size_t at = 0; at < count; at++) {
        uint32_t graph = (graphs[at] + 1) & -(uint32_t)(ways[at] != 0);
        support += graph > last;
        last = graph > last ? graph : last;
    }
    return support;
}

/* Adds those of the parent's extensions, from the one that was `added` on, that stay frequent. */
static bool inherit_extensions(miner *self, const extension *added, size_t contact_count) {
    level *pattern = &self->levels[self->code.edges];
    const level *parent = pattern - 1;
    const extension *end = (extension *)parent->extensions.data + parent->extension_count;
    const sighting *additions = self->additions.data, *contacts = self->contacts.data;
    const size_t count = pattern->count;
    for (const extension *old = added + !is_forward(added->edge); old < end; old++) {
        code_edge edge = old->edge;
        if (is_forward(edge)) edge.target = self->code.vertices;
        extension *kept = add_extension(self, pattern, edge, 0);
        if (!kept) return false;
        const uint8_t *before = (uint8_t *)parent->ways.data + old->ways, taken = old == added;
        uint8_t *ways = (uint8_t *)pattern->ways.data + kept->ways;
        for (size_t at = 0; at < count; at++) ways[at] = before[additions[at].embedding] - taken;
        uint32_t slot = slot_for(&self->data, edge.source, self->data.kinds[edge.kind].inverse);
        for (size_t at = 0; at < contact_count; at++)
            ways[contacts[at].embedding] -= contacts[at].what == slot;
        kept->support = graphs_with_ways(ways, pattern->graphs.data, count);
        pattern->extension_count -= kept->support < self->threshold;
    }
    return true;
}

static int by_rank(const void *first, const void *second) {
    uint64_t a = edge_rank(((extension *)first)->edge), b = edge_rank(((extension *)second)->edge);
    return (a > b) - (a < b);
}

static void sort_extensions(level *pattern) {
    extension *all = pattern->extensions.data;
    if (pattern->extension_count > 16) qsort(all, pattern->extension_count, sizeof *all, by_rank);
    for (size_t sorted = 1; sorted < pattern->extension_count; sorted++) {
        extension next = all[sorted], *at = all + sorted;
        for (; at > all && by_rank(at - 1, &next) > 0; at--) *at = at[-1];
        *at = next;
    }
}

/* Follows `embed_first_edge`, with NULL, or `embed_extension`. */
static bool find_extensions(miner *self, const extension *added) {
    const dfs_code *code = &self->code;
    level *pattern = &self->levels[code->edges];
    scan_result found = {0};
    pattern->extension_count = 0;
    if (!added && !(scan_vertex(self, 0, &found) && add_sighted(self, 0, found.sightings)))
        return false;
    if (!added || (is_forward(added->edge) && self->data.kinds[added->edge.kind].leads_on)) {
        if (!scan_vertex(self, code->vertices - 1, &found)) return false;
        /* Whatever is added to a second twin gives a smaller code when it is added to the first. */
        bool extensible = !adds_twin(code, code->edges - 1);
        if (extensible && !add_sighted(self, code->vertices - 1, found.sightings)) return false;
    }
    sort_extensions(pattern);
    return !added || inherit_extensions(self, added, found.contacts);
}

/* Whether a pattern with one more edge, at any vertex, has a given support. If none has the
 * pattern's own support, the pattern is closed. If none is frequent, it is maximal. */

SS_INLINE bool is_pattern_edge(const dfs_code *code, const embedding *mapping, int v, half_edge h) {
    bool found = false;
    EACH_CODE_HALF_EDGE(own, code, v)
        found |= (mapping->image[own->target] == h.target) & (own->kind == h.kind);
    return found;
}

/* Looks at the edges that could be added at v. Twins are embedded in one order only, so an edge at
 * any of them counts for the first, which is what `first_twin` gives for each vertex. */
static bool extends_at(miner *self, int v, const uint8_t *first_twin, int64_t needed) {
    const dfs_code *code = &self->code;
    const level *pattern = &self->levels[code->edges];
    const uint32_t *graphs = pattern->graphs.data;
    int64_t best = 0, graphs_left = pattern->support;
    uint32_t *seen = self->seen_slots.data;
    size_t seen_count = 0;
    for (size_t at = 0; at < pattern->count && best < needed; at++) {
        if (at && graphs[at] != graphs[at - 1] && best + --graphs_left < needed) break;
        const embedding *mapping = embedding_at(pattern, at);
        for (int twin = v; twin < code->vertices && first_twin[twin] == v; twin++)
            EACH_HALF_EDGE(h, &self->data, mapping->image[twin]) {
                if (is_pattern_edge(code, mapping, twin, *h)) continue;
                int target = preimage(mapping, code->vertices, h->target);
                if (target == UNUSED && code->vertices == MAX_VERTICES) continue;
                if (target != UNUSED) target = first_twin[target];
                uint32_t slot = slot_for(&self->data, target, h->kind);
                int64_t support = count_sighting(self->slots, slot, graphs[at], seen, &seen_count);
                if (support > best) best = support;
            }
    }
    clear_slots(self, seen_count);
    return best >= needed;
}

/* Follows `find_extensions`. Supergraphs with too many vertices do not count. */
static bool has_supergraph(miner *self, int64_t needed) {
    const dfs_code *code = &self->code;
    const level *pattern = &self->levels[code->edges];
    const extension *known = pattern->extensions.data;
    for (size_t at = 0; at < pattern->extension_count; at++)
        if (known[at].support >= needed && known[at].edge.target < MAX_VERTICES) return true;

    uint8_t first_twin[MAX_VERTICES] = {0};
    for (int e = 0; e < code->edges; e++) {
        int v = code->edge[e].target;
        if (is_forward(code->edge[e])) first_twin[v] = adds_twin(code, e) ? first_twin[v - 1] : v;
    }
    for (int v = 0; v < code->vertices; v++)
        if (first_twin[v] == v && extends_at(self, v, first_twin, needed)) return true;
    return false;
}

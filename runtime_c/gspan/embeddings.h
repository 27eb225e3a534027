/* A pattern's embeddings, made from its parent's. Each has an `addition`, which names the parent's
 * embedding and the new vertex. Twin leaves, of the pattern or of a graph, are taken in one order
 * only: the least embedding of each class is kept, and so is each of its prefixes. */

static bool make_room(miner *self, level *child, size_t count) {
    if (count > self->max_embeddings) return too_many_embeddings(self);
    child->count = count;
    child->path_count = child[-1].path_count + count;
    child->stride = (sizeof(embedding) + self->code.vertices * sizeof(vertex_t) + 15) / 16 * 16;
    return reserve(self, &child->embeddings, count, child->stride) &&
           reserve(self, &child->graphs, count, sizeof(uint32_t));
}

static bool embed_first_edge(miner *self) {
    const edge_kind *kind = &self->data.kinds[self->code.edge[0].kind];
    level *child = &self->levels[1];
    if (!make_room(self, child, kind->half_edges)) return false;
    child->support = kind->support;
    for (size_t at = 0; at < child->count; at++) {
        const vertex_t *ends = self->data.ends_by_kind[kind->first + at];
        embedding *mapping = embedding_at(child, at);
        mapping->used = BIT(ends[0] % 64) | BIT(ends[1] % 64);
        memcpy(mapping->image, ends, 2 * sizeof *ends);
        ((uint32_t *)child->graphs.data)[at] = self->data.graph_of[ends[0]];
    }
    return true;
}

/* Lists in `chosen` the embeddings that have a way to be extended, and gives their number. */
SS_INLINE size_t choose_extensible(uint32_t *chosen, const uint8_t *ways, size_t count) {
    size_t found = 0;
    for (size_t at = 0; at < count; at++) {
        chosen[found] = (uint32_t)at;
        found += ways[at] != 0;
    }
    return found;
}

/* Lists the additions for the code's last edge, a forward one. Gives their number, or SIZE_MAX. */
static size_t find_new_vertices(miner *self, const level *parent, const uint8_t *ways,
                                size_t chosen_count) {
    const database data = self->data;
    const code_edge edge = self->code.edge[self->code.edges - 1];
    const bool twin = adds_twin(&self->code, self->code.edges - 1);
    const uint32_t *chosen = self->chosen.data;
    sighting *additions = NULL;
    size_t count = 0, room = 0;
    for (const uint32_t *at = chosen; at < chosen + chosen_count; at++) {
        const embedding *mapping = embedding_at(parent, *at);
        const vertex_t v = mapping->image[edge.source];
        const vertex_t lowest = twin ? mapping->image[edge.target - 1] : 0;
        const uint64_t used = mapping->used;
        const uint32_t original = *at;
        if (count + data.max_degree > room) {
            if (count > self->max_embeddings) break;
            room = room_for(self, &self->additions, count + data.max_degree);
            if (!room) return SIZE_MAX;
            additions = self->additions.data;
        }
        size_t before = count, surely_free = 0;
        EACH_HALF_EDGE_FROM(h, edge.kind, &data, v) {
            const half_edge next = *h;
            size_t fits = (next.kind == edge.kind) & ~(used >> next.target % 64);
            additions[count] = (sighting){original, next.target};
            surely_free += fits;
            count += fits & (next.target >= lowest) & used >> next.after % 64;
        }
        if (surely_free == ways[original] && surely_free <= EXACT_WAYS) continue;
        count = before; /* `used` hid some */
        EACH_HALF_EDGE(h, &data, v)
            if (h->kind == edge.kind && h->target >= lowest && may_use(mapping, h->after) &&
                preimage(mapping, edge.target, h->target) == UNUSED)
                additions[count++] = (sighting){original, h->target};
    }
    return count;
}

SS_INLINE void copy_embedding(embedding *copy, const embedding *original, size_t bytes) {
    for (size_t at = 0; at < bytes; at += 16) {
        memcpy((char *)copy + at, (const char *)original + at, 16);
        __asm__(""); /* or the loop becomes a call, which costs more than these few bytes */
    }
}

/* Fills the level of the whole code, whose last edge is this extension of the level before. */
static bool embed_extension(miner *self, const extension *added) {
    level *child = &self->levels[self->code.edges];
    const level parent = child[-1];
    const uint8_t *ways = (const uint8_t *)parent.ways.data + added->ways;
    const bool forward = is_forward(added->edge);
    if (!reserve(self, &self->chosen, parent.count, sizeof(uint32_t))) return false;
    size_t count = choose_extensible(self->chosen.data, ways, parent.count);
    if (forward) {
        if ((count = find_new_vertices(self, &parent, ways, count)) == SIZE_MAX) return false;
    } else {
        if (!reserve(self, &self->additions, count, sizeof(sighting))) return false;
        for (size_t at = 0; at < count; at++)
            ((sighting *)self->additions.data)[at].embedding = ((uint32_t *)self->chosen.data)[at];
    }
    if (!make_room(self, child, count)) return false;
    child->support = added->support;

    const level filled = *child;
    const sighting *additions = self->additions.data;
    const int newest = added->edge.target;
    for (size_t at = 0; at < count; at++) {
        const sighting addition = additions[at];
        const embedding *original = embedding_at(&parent, addition.embedding);
        embedding *mapping = embedding_at(&filled, at);
        copy_embedding(mapping, original, parent.stride);
        ((uint32_t *)filled.graphs.data)[at] = ((uint32_t *)parent.graphs.data)[addition.embedding];
        if (!forward) continue;
        mapping->image[newest] = addition.what;
        mapping->used = original->used | BIT(addition.what % 64);
    }
    return true;
}

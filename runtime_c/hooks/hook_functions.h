/* The functions behind the macros of hook.h. */

#define SS_SITE(site)                                                                             \
    ({                                                                                            \
        _Static_assert(site < SS_INTERSECTIONS, "hooks may call intersect in at most 32 places"); \
        site;                                                                                     \
    })

SS_INLINE bool ss_are_connected(const embedding *emb, int i, int j) {
    return ss_linked_positions(emb->links[i > j ? i : j]) >> (i > j ? j : i) & 1;
}

SS_INLINE vertex_set ss_members_below(vertex_set set, vertex_t v) {
    return (vertex_set){set.at, ss_rank_in(set, v)};
}

/* Counts them, and writes them unless `out` is NULL. */
SS_INLINE int64_t ss_common_members(vertex_set a, vertex_set b, vertex_t *out) {
    return ss_intersect_unflagged(ss_as_list(a), ss_as_list(b), out);
}

/* A site's two buffers take turns, because its last result may be one of its operands. */
SS_STATIC vertex_set ss_intersection(ss_miner *miner, int site, vertex_set a, vertex_set b) {
    ss_buffer *buffers = miner->intersections[site], spare = buffers[1];
    buffers[1] = buffers[0];
    buffers[0] = spare;
    size_t bytes = ((a.size < b.size ? a.size : b.size) + SS_SPARE) * sizeof(vertex_t);
    vertex_t *out = ss_buffer_reserve(miner->call, buffers, bytes);
    return out ? (vertex_set){out, ss_common_members(a, b, out)} : SS_EMPTY_SET;
}

SS_INLINE int ss_seen_level(const embedding *emb) {
    int open = emb->miner->local.open;
    return SS_LOCAL_SEEDS && open >= 0 ? open - 1 : ss_local_level(emb->size);
}

SS_INLINE vertex_set ss_seen_vertices(const embedding *emb) {
    int level = ss_seen_level(emb);
    return level < 0 ? SS_EMPTY_SET : ss_local_members(&emb->miner->local, level);
}

SS_INLINE vertex_set ss_seen_neighbours(const embedding *emb, vertex_t v) {
    int level = ss_seen_level(emb);
    return level < 0 ? SS_EMPTY_SET : ss_row_at_level(&emb->miner->local, level, v);
}

SS_INLINE bool ss_is_seen(const embedding *emb, vertex_t v) {
    int level = ss_seen_level(emb);
    return level >= 0 && ss_local_has(&emb->miner->local, level, v);
}

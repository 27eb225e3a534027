/* One thread's table from keys to supports. It leaves as rows of a tag, a key and a support.
 * Needs SS_KEY_WORDS, SS_ROW_WIDTH and support_t. */

/* What a row holds. */
enum {
    SS_ROW_SUPPORT,
    SS_ROW_MOTIF,
    SS_ROW_KEY,
    SS_ROW_TOTAL,
    SS_ROW_STEP,
    SS_ROW_EMBEDDING,
    SS_ROW_WITNESS,
    SS_ROW_MAPPING,
    SS_ROW_MEMBER,
};

#ifndef SS_REDUCE
#define SS_REDUCE(a, b) ((a) + (b))
#endif

typedef struct {
    int64_t part[SS_KEY_WORDS];
} ss_key;

typedef struct {
    ss_key key;
    support_t support;
} ss_entry;

/* Open addressing, never more than half full. It starts zeroed. */
typedef struct {
    ss_entry *entries;
    bool *used;
    size_t capacity, count;
} ss_support_map;

SS_INLINE size_t ss_support_map_slot(const ss_support_map *map, ss_key key) {
    uint64_t hash = 0;
    for (int i = 0; i < SS_KEY_WORDS; i++) {
        hash = (hash ^ (uint64_t)key.part[i]) * 0x9E3779B97F4A7C15u;
        hash ^= hash >> 32;
    }
    for (size_t slot = hash;; slot++) {
        slot &= map->capacity - 1;
        if (!map->used[slot]) return slot;
        bool same = true;
        for (int i = 0; i < SS_KEY_WORDS; i++)
            same &= map->entries[slot].key.part[i] == key.part[i];
        if (same) return slot;
    }
}

SS_STATIC void ss_support_map_clear(ss_support_map *map) {
    free(map->entries);
    free(map->used);
    *map = (ss_support_map){0};
}

SS_STATIC __attribute__((noinline)) bool ss_support_map_grow(ss_call *call, ss_support_map *map) {
    size_t capacity = map->capacity ? 2 * map->capacity : 256;
    ss_support_map larger = {malloc(capacity * sizeof(ss_entry)), calloc(capacity, sizeof(bool)),
                       capacity, map->count};
    if (!larger.entries || !larger.used) {
        ss_support_map_clear(&larger);
        ss_stop(call, SS_NO_MEMORY);
        return false;
    }
    for (size_t old = 0; old < map->capacity; old++) {
        if (!map->used[old]) continue;
        size_t slot = ss_support_map_slot(&larger, map->entries[old].key);
        larger.entries[slot] = map->entries[old];
        larger.used[slot] = true;
    }
    ss_support_map_clear(map);
    *map = larger;
    return true;
}

/* A key's first support is stored as it is, so a reduction needs no identity. */
SS_INLINE void ss_support_map_add(ss_call *call, ss_support_map *map, ss_key key, support_t support) {
    if (2 * map->count == map->capacity && !ss_support_map_grow(call, map)) return;
    size_t slot = ss_support_map_slot(map, key);
    if (map->used[slot]) {
        map->entries[slot].support = SS_REDUCE(map->entries[slot].support, support);
    } else {
        map->entries[slot] = (ss_entry){key, support};
        map->used[slot] = true;
        map->count++;
    }
}

/* A blank row with this tag, or NULL when the call is ending. */
SS_INLINE int64_t *ss_tagged_row(ss_call *call, ss_rows *rows, int tag) {
    int64_t *row = ss_row(call, rows, SS_ROW_WIDTH);
    if (!row) return NULL;
    memset(row, 0, SS_ROW_WIDTH * sizeof *row);
    row[0] = tag;
    return row + 1;
}

SS_STATIC void ss_emit_support(ss_call *call, ss_rows *rows, int tag, ss_key key,
                               support_t support) {
    int64_t *cells = ss_tagged_row(call, rows, tag);
    if (!cells) return;
    memcpy(cells, &support, sizeof support); /* in two cells, whatever its type */
    memcpy(cells + 2, &key, sizeof key);
}

/* Emits every entry, and empties the table. */
SS_STATIC void ss_support_map_emit(ss_call *call, ss_rows *rows, int tag, ss_support_map *map) {
    for (size_t slot = 0; slot < map->capacity && !ss_stopped(call); slot++) {
        const ss_entry *entry = &map->entries[slot];
        if (map->used[slot]) ss_emit_support(call, rows, tag, entry->key, entry->support);
    }
    ss_support_map_clear(map);
}

/* The embeddings that a thread visited at each level, for `--stats`. */
SS_STATIC void ss_add_visited(ss_call *call, const uint64_t *visited, int levels) {
    for (int level = 0; level < levels; level++)
        __atomic_fetch_add((uint64_t *)call->sums[0] + level, visited[level], __ATOMIC_RELAXED);
}

/* What a thread holds while it walks the tree of DFS codes: a level for each prefix of its code,
 * with that pattern's embeddings and its frequent extensions. */
#include <sys/mman.h>

typedef struct {
    uint64_t used; /* bit v % 64 for each graph vertex v; exact in graphs of up to 64 vertices */
    vertex_t image[];
} embedding;

typedef struct {
    code_edge edge;
    int64_t support;
    size_t ways; /* where its column starts in the level's `ways` */
} extension;

/* Memory that only grows, and is used again for one pattern after another. */
typedef struct {
    void *data;
    size_t bytes;
} buffer;

typedef struct {
    int64_t support;
    size_t count, stride; /* of the embeddings */
    size_t path_count;    /* the embeddings of this level and of those before it */
    size_t extension_count;
    buffer embeddings, graphs; /* graph by graph */
    buffer extensions;         /* by rank */
    /* For each extension, a byte for each embedding: in how many ways it can be extended so. A
     * count stops at MAX_WAYS, which is more than a pattern's vertices can ever take away. */
    buffer ways;
} level;

enum { MAX_WAYS = 255, EXACT_WAYS = MAX_WAYS - MAX_VERTICES - 1 };

/* Something that was seen at one embedding: a vertex to add, or the slot of an extension. */
typedef struct {
    uint32_t embedding, what;
} sighting;

/* One for each edge that could be added at a vertex: see `slot_for`. All zero between uses. */
typedef struct {
    uint32_t support, last_graph; /* graphs are counted from 1 */
    uint32_t column;              /* counted from 1, if the extension is frequent */
} slot_count;

typedef struct {
    ss_call *call;
    database data;
    int64_t threshold;
    size_t max_embeddings, spare_bytes, arena_used;
    char *arena;
    dfs_code code;
    level levels[MAX_EDGES + 1]; /* by number of edges */
    buffer chosen, additions, sightings, contacts, seen_slots;
    slot_count *slots;
    ss_rows rows;
} miner;

/* Ends the call, and tells the driver that this method does not suit the collection. */
static bool too_many_embeddings(miner *self) {
    __atomic_fetch_add((int64_t *)self->call->sums[0], 1, __ATOMIC_RELAXED);
    ss_stop(self->call, SS_ENOUGH);
    return false;
}

/* Small buffers are cut from an arena of huge pages, and are never given back. On a collection that
 * is mined in milliseconds, faults on small pages would otherwise take a third of the time. */
enum { HUGE_PAGE = 2 << 20, ARENA_BYTES = 32 << 20, MAX_FROM_ARENA = 2 << 20 };

static char *new_arena(void) {
    void *arena = NULL;
    if (posix_memalign(&arena, HUGE_PAGE, ARENA_BYTES)) return NULL;
#ifdef MADV_HUGEPAGE
    madvise(arena, ARENA_BYTES, MADV_HUGEPAGE);
#endif
    return arena;
}

static void free_buffer(const miner *self, buffer room) {
    if ((uintptr_t)room.data - (uintptr_t)self->arena >= ARENA_BYTES) free(room.data);
}

static __attribute__((noinline)) bool enlarge(miner *self, buffer *room, size_t bytes) {
    bytes = (bytes + bytes / 4 + room->bytes / 2 + 1024) / 64 * 64;
    if (bytes - room->bytes > self->spare_bytes) return too_many_embeddings(self);
    bool small = bytes <= MAX_FROM_ARENA && self->arena_used + bytes <= ARENA_BYTES;
    void *data = small ? self->arena + self->arena_used : malloc(bytes);
    if (!data) return too_many_embeddings(self);
    self->arena_used += small ? bytes : 0;
    self->spare_bytes -= bytes - room->bytes;
    if (room->bytes) memcpy(data, room->data, room->bytes);
    free_buffer(self, *room);
    *room = (buffer){data, bytes};
    return true;
}

/* False if the call has been stopped for lack of room. What the buffer holds is kept. */
SS_INLINE bool reserve(miner *self, buffer *room, size_t count, size_t size) {
    return __builtin_expect(count * size < room->bytes, 1) || enlarge(self, room, count * size);
}

/* Makes room for at least so many sightings, and gives how many there is room for, or 0. */
SS_INLINE size_t room_for(miner *self, buffer *room, size_t count) {
    return reserve(self, room, count, sizeof(sighting)) ? room->bytes / sizeof(sighting) : 0;
}

static void free_miner(miner *self) {
    for (level *each = self->levels; each <= self->levels + MAX_EDGES; each++) {
        free_buffer(self, each->embeddings), free_buffer(self, each->graphs);
        free_buffer(self, each->extensions), free_buffer(self, each->ways);
    }
    free_buffer(self, self->chosen), free_buffer(self, self->additions);
    free_buffer(self, self->sightings), free_buffer(self, self->contacts);
    free_buffer(self, self->seen_slots);
    free(self->arena), free(self->slots), free(self);
}

SS_INLINE embedding *embedding_at(const level *pattern, size_t at) {
    return (embedding *)((char *)pattern->embeddings.data + at * pattern->stride);
}

SS_INLINE bool may_use(const embedding *mapping, vertex_t v) { return mapping->used >> v % 64 & 1; }

enum { UNUSED = -1 };

/* The pattern vertex that is mapped to v, or UNUSED. */
SS_INLINE int preimage(const embedding *mapping, int vertices, vertex_t v) {
    if (!may_use(mapping, v)) return UNUSED;
    while (vertices-- && mapping->image[vertices] != v) continue;
    return vertices;
}

/* The slot of an edge of some kind to a pattern vertex, or to a new one if that is UNUSED. */
SS_INLINE uint32_t slot_for(const database *data, int target, uint32_t kind) {
    return (uint32_t)((target + 1) * data->kind_count + kind);
}

/* Counts one sighting towards its slot's support. They must come graph by graph. `seen` lists the
 * slots in use. */
SS_INLINE uint32_t count_sighting(slot_count *slots, uint32_t slot, uint32_t graph, uint32_t *seen,
                                  size_t *seen_count) {
    if (__builtin_expect(!slots[slot].support, 0)) seen[(*seen_count)++] = slot;
    slots[slot].support += slots[slot].last_graph != graph + 1;
    slots[slot].last_graph = graph + 1;
    return slots[slot].support;
}

static void clear_slots(miner *self, size_t seen_count) {
    const uint32_t *seen = self->seen_slots.data;
    while (seen_count--) self->slots[seen[seen_count]] = (slot_count){0};
}

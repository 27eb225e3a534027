/* A table that is keyed by motif codes. */
#include "call.h"
#include "motifs/canonical.h"

/* Open addressing, never more than half full. It starts zeroed, and no key is zero. */
typedef struct {
    wide_t key;
    __int128 value;
} code_entry;

typedef struct {
    code_entry *entries;
    size_t capacity, count;
    code_entry spare; /* handed out when memory has run out, and the call is ending */
} code_table;

SS_INLINE code_entry *slot_of(const code_table *table, wide_t key) {
    const uint64_t odd = 0x9E3779B97F4A7C15u;
    const uint64_t hash = ((uint64_t)key ^ (uint64_t)(key >> 64) * odd) * odd;
    for (size_t slot = hash >> (64 - __builtin_ctzll(table->capacity));; slot++) {
        code_entry *entry = &table->entries[slot & (table->capacity - 1)];
        if (entry->key == key || !entry->key) return entry;
    }
}

SS_STATIC void clear_table(code_table *table) {
    free(table->entries);
    *table = (code_table){0};
}

static __attribute__((noinline)) bool grow_table(code_table *table) {
    code_table larger = {.capacity = table->capacity ? 2 * table->capacity : 256};
    if (!(larger.entries = calloc(larger.capacity, sizeof(code_entry)))) return false;
    for (code_entry *old = table->entries; larger.count < table->count; old++)
        if (old->key) *slot_of(&larger, old->key) = *old, larger.count++;
    free(table->entries);
    *table = larger;
    return true;
}

/* The key's value, which is zero if the key is new. The pointer lasts until the next look-up. */
SS_INLINE __int128 *value_of(ss_call *call, code_table *table, wide_t key) {
    if (2 * table->count == table->capacity && !grow_table(table)) {
        ss_stop(call, SS_NO_MEMORY);
        table->spare.value = 0;
        return &table->spare.value;
    }
    code_entry *entry = slot_of(table, key);
    if (!entry->key) entry->key = key, table->count++;
    return &entry->value;
}

/* A table of results by a 64-bit hash of the question. It holds estimates only, so a clash of
 * hashes could cost time, but never a count. Without memory it simply forgets. */
#include <stdint.h>
#include <stdlib.h>

typedef struct {
    uint64_t key; /* 0 for a free slot */
    union {
        double number;
        void *pointer;
    };
} memo_entry;

typedef struct {
    memo_entry *entries;
    size_t capacity, count;
} memo_t;

/* The hash of a sequence, extended by one item. It is never 0. */
static uint64_t mix(uint64_t hash, uint64_t item) {
    hash = (hash + item + 1) * 0x9e3779b97f4a7c15u;
    hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93u;
    return (hash ^ hash >> 29) | 1;
}

static memo_entry *slot_for(const memo_t *memo, uint64_t key) {
    size_t slot = key >> 1;
    while (memo->entries[slot &= memo->capacity - 1].key && memo->entries[slot].key != key) slot++;
    return &memo->entries[slot];
}

static const memo_entry *recall(const memo_t *memo, uint64_t key) {
    const memo_entry *entry = memo->capacity ? slot_for(memo, key) : NULL;
    return entry && entry->key ? entry : NULL;
}

/* Says whether the entry was stored. */
static int remember(memo_t *memo, memo_entry entry) {
    if (2 * memo->count >= memo->capacity) {
        memo_t larger = {.capacity = memo->capacity ? 2 * memo->capacity : 256, .count = memo->count};
        if (!(larger.entries = calloc(larger.capacity, sizeof(memo_entry)))) return 0;
        for (size_t slot = 0; slot < memo->capacity; slot++)
            if (memo->entries[slot].key) *slot_for(&larger, memo->entries[slot].key) = memo->entries[slot];
        free(memo->entries);
        *memo = larger;
    }
    *slot_for(memo, entry.key) = entry;
    memo->count++;
    return 1;
}

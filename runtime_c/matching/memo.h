/* The counts of parts that have been searched, for all threads (component caching).
 *
 * A key is the whole of what a part's count depends on, and is compared in full: no count rests on
 * a hash. Each shard has a lock, a log of entries and a hash table into it. One that has used its
 * share of the memory starts again empty, and one that cannot grow just remembers less.
 */
#include "matching/sets.h"

enum { MEMO_SHARDS = 32, MEMO_FIRST_SLOTS = 256 };

typedef struct {
    const block_t *at;
    uint32_t blocks;
    uint64_t hash;
} memo_key;

typedef struct __attribute__((packed, aligned(8), may_alias)) {
    wide_t count;
    uint64_t blocks;
    block_t key[];
} memo_entry;

typedef struct {
    uint32_t hash, place; /* in the log, in words; 0 for none */
} memo_slot;

typedef struct __attribute__((aligned(64))) {
    pthread_mutex_t lock;
    memo_slot *slots;
    uint64_t *log;
    uint32_t slot_count, entries, log_words, log_used;
} memo_shard;

typedef struct {
    memo_shard shards[MEMO_SHARDS];
    int64_t shard_bytes;
} memo_t;

static void init_memo(memo_t *memo, int64_t bytes) {
    memo->shard_bytes = bytes / MEMO_SHARDS;
    for (int i = 0; i < MEMO_SHARDS; i++)
        memo->shards[i] = (memo_shard){.lock = PTHREAD_MUTEX_INITIALIZER, .log_used = 1};
}

static void free_memo(memo_t *memo) {
    for (int i = 0; i < MEMO_SHARDS; i++) free(memo->shards[i].slots), free(memo->shards[i].log);
}

SS_INLINE memo_key key_of(const block_t *at, uint32_t blocks) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < blocks; i++)
        hash = scrambled(hash + ((uint64_t)at[i].index << 32 | at[i].bits));
    return (memo_key){at, blocks, hash};
}

SS_INLINE memo_shard *lock_shard(memo_t *memo, memo_key key) {
    memo_shard *shard = &memo->shards[(key.hash >> 32) % MEMO_SHARDS];
    pthread_mutex_lock(&shard->lock);
    return shard;
}

static bool recall(memo_t *memo, memo_key key, wide_t *count) {
    memo_shard *shard = lock_shard(memo, key);
    bool found = false;
    for (uint32_t i = key.hash; !found && shard->entries; i++) {
        const memo_slot slot = shard->slots[i & (shard->slot_count - 1)];
        if (!slot.place) break;
        const memo_entry *entry = (const memo_entry *)(shard->log + slot.place);
        found = slot.hash == (uint32_t)key.hash && entry->blocks == key.blocks &&
                !memcmp(entry->key, key.at, key.blocks * sizeof(block_t));
        if (found) *count = entry->count;
    }
    pthread_mutex_unlock(&shard->lock);
    return found;
}

SS_INLINE void put_slot(memo_slot *slots, uint32_t slot_count, memo_slot slot) {
    uint32_t i = slot.hash;
    while (slots[i & (slot_count - 1)].place) i++;
    slots[i & (slot_count - 1)] = slot;
}

/* Makes room for one more entry of so many words. The table may take a quarter of the bytes. */
static bool grow_shard(memo_shard *shard, uint32_t words, int64_t bytes) {
    if (2 * shard->entries >= shard->slot_count) {
        const uint32_t count = shard->slot_count ? 2 * shard->slot_count : MEMO_FIRST_SLOTS;
        memo_slot *slots =
            4 * count * sizeof *slots <= (size_t)bytes ? calloc(count, sizeof *slots) : NULL;
        if (!slots) return false;
        for (uint32_t i = 0; i < shard->slot_count; i++)
            if (shard->slots[i].place) put_slot(slots, count, shard->slots[i]);
        free(shard->slots);
        shard->slots = slots, shard->slot_count = count;
    }
    const int64_t needed = (int64_t)shard->log_used + words, most = bytes * 3 / 4 / 8;
    if (needed <= shard->log_words) return true;
    const int64_t wanted = 4 * needed < most ? 4 * needed : most;
    uint64_t *log = needed <= most ? realloc(shard->log, 8 * wanted) : NULL;
    if (log) shard->log = log, shard->log_words = wanted;
    return log;
}

static void remember(memo_t *memo, memo_key key, wide_t count) {
    memo_shard *shard = lock_shard(memo, key);
    const uint32_t words = sizeof(memo_entry) / 8 + key.blocks;
    if (grow_shard(shard, words, memo->shard_bytes)) {
        memo_entry *entry = (memo_entry *)(shard->log + shard->log_used);
        entry->count = count, entry->blocks = key.blocks;
        memcpy(entry->key, key.at, key.blocks * sizeof(block_t));
        put_slot(shard->slots, shard->slot_count, (memo_slot){key.hash, shard->log_used});
        shard->log_used += words, shard->entries++;
    } else if (shard->entries) {
        memset(shard->slots, 0, shard->slot_count * sizeof *shard->slots);
        shard->entries = 0, shard->log_used = 1;
    }
    pthread_mutex_unlock(&shard->lock);
}

/* Gives each distinct text a number, in the order of first mention.
 *
 * A look-up misses the cache twice, at the bucket and at the text. So texts wait in a short queue,
 * and the misses of a whole queue are taken together. */
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_TEXT = -2, QUEUE_LENGTH = 64 };

typedef struct {
    int64_t start;         /* in `bytes` */
    uint32_t hash, number; /* the text's number plus one; 0 in a free bucket */
} text_bucket;

typedef struct {
    int64_t start, length;
    uint32_t hash;
    int32_t *cell;
} queued_text;

typedef struct {
    char *bytes; /* the distinct texts, then the queued ones, each followed by a zero byte */
    int64_t count, distinct_bytes, used_bytes, room;
    text_bucket *buckets;
    int64_t bucket_count;
    int queued;
    queued_text queue[QUEUE_LENGTH];
} text_table;

text_table *ss_texts_new(void) { return calloc(1, sizeof(text_table)); }

void ss_texts_free(text_table *t) {
    free(t->bytes);
    free(t->buckets);
    free(t);
}

const char *ss_texts_bytes(const text_table *t, int64_t *length) {
    *length = t->distinct_bytes;
    return t->bytes;
}

static uint32_t hash_of(const char *text, int64_t length) {
    uint64_t hash = (uint64_t)length, word;
    for (; length >= 8; text += 8, length -= 8) {
        memcpy(&word, text, 8);
        hash = (hash ^ word) * 0x9e3779b97f4a7c15;
        hash ^= hash >> 29;
    }
    for (word = 0; length; length--) word = word << 8 | (uint8_t)*text++;
    hash = (hash ^ word) * 0x9e3779b97f4a7c15;
    return (uint32_t)((hash ^ hash >> 32) * 0xbf58476d1ce4e5b9 >> 32);
}

/* Keeps the table at most half full, and room to queue a text of `length` bytes. */
static bool make_room(text_table *t, int64_t length) {
    if (t->used_bytes + length >= t->room) {
        int64_t room = 2 * (t->used_bytes + length) + 64;
        char *bytes = realloc(t->bytes, room);
        if (!bytes) return false;
        t->bytes = bytes;
        t->room = room;
    }
    if (2 * (t->count + t->queued) < t->bucket_count) return true;
    int64_t count = t->bucket_count ? 2 * t->bucket_count : 64;
    text_bucket *buckets = count <= INT64_C(1) << 31 ? calloc(count, sizeof *buckets) : NULL;
    if (!buckets) return false;
    for (int64_t i = 0; i < t->bucket_count; i++) {
        if (!t->buckets[i].number) continue;
        int64_t at = t->buckets[i].hash & (count - 1);
        while (buckets[at].number) at = (at + 1) & (count - 1);
        buckets[at] = t->buckets[i];
    }
    free(t->buckets);
    t->buckets = buckets;
    t->bucket_count = count;
    return true;
}

/* Writes FIRST_TEXT - n to the cell of each queued text, where n is its number. */
static void resolve_queue(text_table *t) {
    int64_t mask = t->bucket_count - 1;
    for (int i = 0; i < t->queued; i++)
        __builtin_prefetch(t->bytes + t->buckets[t->queue[i].hash & mask].start);
    for (const queued_text *q = t->queue; q < t->queue + t->queued; q++) {
        const char *text = t->bytes + q->start;
        text_bucket *b = &t->buckets[q->hash & mask];
        while (b->number && (b->hash != q->hash || strcmp(t->bytes + b->start, text)))
            b = &t->buckets[(b - t->buckets + 1) & mask];
        if (!b->number) {
            *b = (text_bucket){t->distinct_bytes, q->hash, (uint32_t)++t->count};
            memmove(t->bytes + b->start, text, q->length + 1);
            t->distinct_bytes += q->length + 1;
        }
        *q->cell = FIRST_TEXT - (int32_t)(b->number - 1);
    }
    t->used_bytes = t->distinct_bytes;
    t->queued = 0;
}

/* Queues a text, in which a doubled quote stands for one if `quoted`. False if memory is out. */
static bool intern(text_table *t, const char *text, int64_t length, bool quoted, int32_t *cell) {
    if (!make_room(t, length)) return false;
    char *copy = t->bytes + t->used_bytes;
    if (quoted && (memchr(text, '"', length) || memchr(text, '\r', length))) {
        const char *end = text + length;
        for (length = 0; text < end; text += 1 + (*text == '"'))
            if (*text != '\r') copy[length++] = *text;
        text = copy;
    }
    uint32_t hash = hash_of(text, length);
    memmove(copy, text, length);
    copy[length] = 0;
    __builtin_prefetch(&t->buckets[hash & (t->bucket_count - 1)]);
    t->queue[t->queued++] = (queued_text){t->used_bytes, length, hash, cell};
    t->used_bytes += length + 1;
    if (t->queued == QUEUE_LENGTH) resolve_queue(t);
    return true;
}

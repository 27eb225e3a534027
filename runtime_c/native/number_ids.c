/* Dense numbers for integer ids: through a table if their range is small, else by hashing. */
/* flags: -O2 */
#include <stdint.h>

/* `width` is the size of a value: 4 or 8 bytes. */
static inline int64_t value_at(const void *values, int width, int64_t i) {
    return width == 4 ? ((const int32_t *)values)[i] : ((const int64_t *)values)[i];
}

/* Sets seen[value - lowest] for each value. */
void ss_mark(const void *values, int width, int64_t count, int64_t lowest, uint8_t *seen) {
    for (int64_t i = 0; i < count; i++) seen[value_at(values, width, i) - lowest] = 1;
}

/* Gives each value number[value - lowest], or just that difference if `number` is NULL. */
void ss_look_up(const void *values, int width, int64_t count, int64_t lowest,
                const uint32_t *number, uint32_t *numbers) {
    for (int64_t i = 0; i < count; i++) {
        const int64_t place = value_at(values, width, i) - lowest;
        numbers[i] = number ? number[place] : (uint32_t)place;
    }
}

typedef struct {
    int64_t value, number; /* the number plus one; 0 in a free bucket */
} bucket;

static inline uint64_t home_of(int64_t value, int bits) {
    uint64_t hash = (uint64_t)value * 0x9e3779b97f4a7c15;
    return (hash ^ hash >> 32) * 0xbf58476d1ce4e5b9 >> (64 - bits);
}

/* Numbers values by first mention, going on from `known` of them, and gives how many are known
 * then. The table has 2^bits buckets, enough to leave some free if every value is new. */
int64_t ss_number(const int64_t *values, int64_t count, bucket *table, int bits, int64_t known,
                  uint32_t *numbers) {
    for (int64_t i = 0; i < count; i++) {
        if (i + 16 < count) __builtin_prefetch(&table[home_of(values[i + 16], bits)]);
        uint64_t at = home_of(values[i], bits);
        while (table[at].number && table[at].value != values[i]) at = (at + 1) & ~(~0ull << bits);
        if (!table[at].number) table[at] = (bucket){values[i], ++known};
        numbers[i] = (uint32_t)(table[at].number - 1);
    }
    return known;
}

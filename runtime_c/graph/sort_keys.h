/* Radix sort of 64-bit keys.
 *
 * Keys are first dealt into buckets by their top bits, until a bucket fits in the cache, and there
 * sorted from the bottom bits up. Only bits that differ between keys cost a pass. Memory is thus
 * read in order, and the time per key hardly grows with the graph. */
#include <stdint.h>
#include <string.h>

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS, CACHED_KEYS = 1 << 16, FEW_KEYS = 48 };

/* Adds to `counts` the digit of `bits` bits that each key has at `shift`. */
void ss_count_digits(const uint64_t *keys, int64_t count, int shift, int bits, int64_t *counts) {
    for (int64_t i = 0; i < count; i++) counts[keys[i] >> shift & ((1 << bits) - 1)]++;
}

/* Copies each key to its digit's next place. Keys with the same digit keep their order. */
void ss_deal(const uint64_t *keys, int64_t count, int shift, int bits, int64_t *places,
             uint64_t *dealt) {
    for (int64_t i = 0; i < count; i++) {
        uint64_t key = keys[i];
        dealt[places[key >> shift & ((1 << bits) - 1)]++] = key;
    }
}

/* One stable pass. Afterwards `ends` holds where each digit's keys end. */
static void pass(const uint64_t *keys, int64_t count, int shift, int bits, int64_t *ends,
                 uint64_t *dealt) {
    memset(ends, 0, sizeof *ends << bits);
    ss_count_digits(keys, count, shift, bits, ends);
    for (int64_t digit = 0, total = 0; digit < 1 << bits; digit++) {
        total += ends[digit];
        ends[digit] = total - ends[digit];
    }
    ss_deal(keys, count, shift, bits, ends, dealt);
}

static void insertion_sort(uint64_t *keys, int64_t count, uint64_t mask) {
    for (int64_t i = 1; i < count; i++) {
        uint64_t key = keys[i];
        int64_t at = i;
        for (; at && (keys[at - 1] & mask) > (key & mask); at--) keys[at] = keys[at - 1];
        keys[at] = key;
    }
}

/* Sorts stably by the bits in `mask`. `spare` is as long as `keys`, and `sorted` is one of them. */
void ss_sort(uint64_t *keys, uint64_t *spare, uint64_t *sorted, int64_t count, uint64_t mask) {
    uint64_t differing = 0;
    for (int64_t i = 1; i < count; i++) differing |= (keys[i] ^ keys[0]) & mask;
    int64_t ends[DIGITS];

    if (count > CACHED_KEYS && differing) {
        int bits = count > 32 * CACHED_KEYS ? 8 : 5, top = 64 - __builtin_clzll(differing);
        pass(keys, count, top > bits ? top - bits : 0, bits, ends, spare);
        for (int64_t digit = 0, start = 0; digit < 1 << bits; start = ends[digit++])
            ss_sort(spare + start, keys + start, sorted + start, ends[digit] - start, mask);
        return;
    }
    if (count <= FEW_KEYS) insertion_sort(keys, count, mask);
    while (count > FEW_KEYS && differing) {
        int shift = __builtin_ctzll(differing);
        uint64_t digit = differing >> shift & (count < DIGITS ? 255 : DIGITS - 1);
        pass(keys, count, shift, 64 - __builtin_clzll(digit), ends, spare);
        differing ^= digit << shift;
        uint64_t *dealt = spare;
        spare = keys;
        keys = dealt;
    }
    if (keys != sorted) memcpy(sorted, keys, count * sizeof *keys);
}

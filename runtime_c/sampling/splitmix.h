/* Random numbers by SplitMix64 (Steele, Lea and Flood, 2014). */
#include "call.h"

SS_INLINE uint64_t splitmix(uint64_t x) {
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9u;
    x = (x ^ x >> 27) * 0x94D049BB133111EBu;
    return x ^ x >> 31;
}

SS_INLINE uint64_t next_random(uint64_t *state) { return splitmix(*state += 0x9E3779B97F4A7C15u); }

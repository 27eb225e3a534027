/* Exact arithmetic on counts. */

/* A result that does not fit sticks at SS_TOO_MANY, which ends the run with an error. */
#define SS_TOO_MANY (~(wide_t)0)

SS_INLINE wide_t ss_plus(wide_t a, wide_t b) { return a + b < a ? SS_TOO_MANY : a + b; }

SS_INLINE wide_t ss_times(wide_t a, wide_t b) {
    wide_t product;
    return __builtin_mul_overflow(a, b, &product) ? SS_TOO_MANY : product;
}

SS_STATIC __attribute__((noinline)) wide_t ss_choose_large(uint32_t n, uint32_t k) {
    if (k > n - k) k = n - k; /* so that no step exceeds the result */
    wide_t ways = 1;
    for (uint32_t i = 1; i <= k && ways != SS_TOO_MANY; i++)
        ways = ss_plus(ss_times(ways / i, n - i + 1), (uint64_t)(ways % i) * (n - i + 1) / i);
    return ways;
}

/* The binomial coefficient. */
SS_INLINE wide_t ss_choose(uint32_t n, uint32_t k) {
    if (k == 2) return (uint64_t)n * (n - 1) / 2;
    if (n < k) return 0;
    if (k > 2 && (32 - __builtin_clz(n)) * k > 64) return ss_choose_large(n, k);
    uint64_t ways = 1;
    for (uint32_t i = 1; i <= k; i++) ways = ways * (n - i + 1) / i;
    return ways;
}

/* The ways to choose j of one set and k others of another, by how many the first takes of those in
 * common. */
SS_INLINE wide_t ss_choose_apart(uint32_t first, uint32_t j, uint32_t second, uint32_t k,
                                 uint32_t common) {
    if (j == 1 && k == 1) return (uint64_t)first * second - common;
    wide_t ways = 0;
    for (uint32_t taken = 0; taken <= j && taken <= common; taken++) {
        wide_t own = ss_times(ss_choose(common, taken), ss_choose(first - common, j - taken));
        ways = ss_plus(ways, ss_times(own, ss_choose(second - taken, k)));
    }
    return ways;
}

/* Rows of integers as delimited text. */
#include <stdint.h>
#include <string.h>

#define EIGHT_DIGITS 100000000u

/* The eight decimal digits of `value`, one in each byte, the first in the lowest. Each step halves
 * every lane at once, dividing by a multiplication that is exact over the lane's range. */
static uint64_t spread_digits(uint32_t value) {
    uint64_t fours = value / 10000 | (uint64_t)(value % 10000) << 32;
    uint64_t high = fours * 10486 >> 20 & 0x0000007f0000007f;
    uint64_t twos = high | (fours - 100 * high) << 16;
    high = twos * 103 >> 10 & 0x000f000f000f000f;
    return high | (twos - 10 * high) << 8;
}

/* Writes eight bytes, of which the digits after the first `skipped` count. */
static char *put_digits(char *out, uint64_t digits, int skipped) {
    digits = (digits | 0x3030303030303030) >> 8 * skipped;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    digits = __builtin_bswap64(digits);
#endif
    memcpy(out, &digits, 8);
    return out + 8 - skipped;
}

static inline char *put_number(char *out, uint64_t value) {
    uint64_t digits = spread_digits((uint32_t)(value % EIGHT_DIGITS));
    if (value >= EIGHT_DIGITS) return put_digits(put_number(out, value / EIGHT_DIGITS), digits, 0);
    return put_digits(out, digits, __builtin_ctzll(digits | 1ull << 56) / 8);
}

/* `text` has room for 21 bytes a cell, and 8 more. Gives the length written. */
int64_t ss_format_rows(const int64_t *cells, int64_t rows, int64_t width, char delimiter,
                       char *text) {
    char *out = text;
    for (int64_t row = 0; row < rows; row++) {
        for (int64_t column = 0; column < width; column++) {
            int64_t cell = *cells++;
            if (cell < 0) *out++ = '-';
            out = put_number(out, cell < 0 ? -(uint64_t)cell : (uint64_t)cell);
            *out++ = delimiter;
        }
        out[-1] = '\n';
    }
    return out - text;
}

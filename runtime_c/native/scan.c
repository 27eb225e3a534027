/* Splits lines of text into fields, and turns each field into a 32-bit cell.
 *
 * A plain integer below 2^31 is its own cell. Any other text gets a negative one from intern.h,
 * so `007` and `7` stay apart. The text must end in a line feed and hold no zero byte: the loops
 * below rely on that line feed in place of a bound. A carriage return comes only before a line
 * feed, and counts as a blank. */
/* flags: -O2 */
#include "graph/intern.h"

enum { EMPTY = -1 };
enum { SCANNED, OPEN_QUOTE, STRAY_QUOTE, FULL };
enum { NO_COMMENTS, SPACED_COMMENTS, ALL_COMMENTS };

typedef struct {
    /* How to scan. */
    char delimiter;       /* 0 for runs of blanks */
    char groups;          /* whether round brackets hold a field together */
    int32_t comments;     /* which lines that start with # or % are skipped */
    int32_t columns;      /* the length of `slot_of` */
    int32_t slots;        /* cells in a row; 0 keeps every field of every line, even a blank one */
    const int32_t *slot_of; /* where each column goes in a row, or -1 */
    text_table *texts;
    /* How far the last call came. */
    int64_t rows, cells, lines, bytes;
    int64_t doubtful_comments; /* in all calls: skipped lines that could have been rows */
    int32_t status;
    int32_t letter_cells[128]; /* of the one-letter texts that have been met; else 0 */
} ss_scanner;

typedef struct {
    const char *start, *end;
    bool quoted; /* then a doubled quote inside stands for one */
} field;

/* Reads the digits at `at`. The cell is their value if that is a plain integer, else EMPTY. */
static inline const char *read_integer(const char *at, int32_t *cell) {
    const char *start = at;
    uint64_t value = 0;
    for (; (uint8_t)(*at - '0') < 10; at++) value = 10 * value + (uint64_t)(*at - '0');
    int64_t digits = at - start;
    bool plain = digits == 1 || (digits > 1 && digits <= 10 && *start != '0' && value <= INT32_MAX);
    *cell = plain ? (int32_t)value : EMPTY;
    return at;
}

/* The same, with no branch on the number of digits if there are under eight. Eight bytes are read.
 */
static inline const char *read_short_integer(const char *at, int32_t *cell) {
    uint64_t digits;
    memcpy(&digits, at, 8);
    digits ^= 0x3030303030303030;
    const uint64_t others = ((digits + 0x7676767676767676) | digits) & 0x8080808080808080;
    if (__BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__ || !others) return read_integer(at, cell);
    const int count = __builtin_ctzll(others) >> 3;
    if (!count || (*at == '0' && count > 1)) return *cell = EMPTY, at + count;
    /* Neighbouring digits are joined into twos, then fours, then the eight. */
    digits <<= 64 - 8 * count;
    digits = (digits * (10 << 8 | 1) >> 8) & 0x00ff00ff00ff00ff;
    digits = (digits * (100 << 16 | 1) >> 16) & 0x0000ffff0000ffff;
    *cell = (int32_t)(digits * (10000ull << 32 | 1) >> 32);
    return at + count;
}

/* Several formats start each line with a letter, which is not worth a search of the texts. */
static void fill_letter(ss_scanner *s, const char *letter, int32_t *cell) {
    int32_t *known = &s->letter_cells[*letter & 127]; /* in UTF-8, a lone byte is ASCII */
    if (!*known) {
        if (!intern(s->texts, letter, 1, false, known)) s->status = FULL;
        resolve_queue(s->texts);
    }
    *cell = *known;
}

static void fill_cell(ss_scanner *s, field f, int32_t *cell) {
    if (f.start == f.end) *cell = EMPTY;
    else if (read_integer(f.start, cell) == f.end && *cell != EMPTY) return;
    else if (f.end - f.start == 1) fill_letter(s, f.start, cell);
    else if (!intern(s->texts, f.start, f.end - f.start, f.quoted, cell)) s->status = FULL;
}

static inline bool is_blank(char c, char delimiter) {
    return (c == ' ' || c == '\t' || c == '\r') && c != delimiter;
}

static inline bool ends_field(char c, char delimiter) {
    return c == '\n' || c == '\r' || (delimiter ? c == delimiter : c == ' ' || c == '\t');
}

static inline const char *skip_blanks(const char *at, char delimiter) {
    while (is_blank(*at, delimiter)) at++;
    return at;
}

/* Reads an unquoted field, without the blanks and no-break spaces round it. */
static const char *read_bare(const char *at, char delimiter, field *f) {
    const char *start = at;
    while (!ends_field(*at, delimiter)) at++;
    const char *end = at;
    while (start < end) {
        if (is_blank(*start, delimiter)) start++;
        else if (is_blank(end[-1], delimiter)) end--;
        else if (end - start > 1 && start[0] == '\xc2' && start[1] == '\xa0') start += 2;
        else if (end - start > 1 && end[-2] == '\xc2' && end[-1] == '\xa0') end -= 2;
        else break;
    }
    *f = (field){start, end, false};
    return at;
}

/* Reads a field that opens with a bracket, such as `(0, 1)`, up to a delimiter outside brackets. */
static const char *read_group(const char *start, char delimiter, field *f) {
    const char *at = start;
    for (int64_t depth = 0; *at != '\n' && (depth += (*at == '(') - (*at == ')'));) at++;
    if (*at == '\n') return read_bare(start, delimiter, f);
    at = read_bare(at, delimiter, f);
    f->start = start;
    return at;
}

/* Reads a field that opens with a quote, counting the `breaks` in it. Where the quote does not
 * enclose the field, as in `"Bob" Smith`, it is ordinary text. Gives NULL on an error. */
static const char *read_quoted(ss_scanner *s, const char *start, const char *end, field *f,
                               int64_t *breaks) {
    int64_t crossed = 0;
    for (const char *at = start + 1; at < end; at++) {
        if (*at == '\n' && !s->delimiter) return read_bare(start, 0, f);
        crossed += *at == '\n';
        if (*at != '"' || *++at == '"') continue;
        const char *after = s->delimiter ? skip_blanks(at, s->delimiter) : at;
        if (ends_field(*after, s->delimiter)) {
            *f = (field){start + 1, at - 1, true};
            *breaks += crossed;
            return after;
        }
        if (!crossed) return read_bare(start, s->delimiter, f);
        s->status = STRAY_QUOTE;
        return NULL;
    }
    s->status = OPEN_QUOTE;
    return NULL;
}

/* For a line from its leading # or % to its `end`. SPACED_COMMENTS lets `#tag,#other` be a row. */
static bool is_comment(ss_scanner *s, const char *at, const char *end) {
    if (s->comments == NO_COMMENTS) return false;
    if (at + 1 == end || is_blank(at[1], 0) || at[1] == *at) return true;
    if (s->delimiter && !memchr(at, s->delimiter, end - at)) return true;
    s->doubtful_comments += s->comments == ALL_COMMENTS;
    return s->comments == ALL_COMMENTS;
}

/* Reads lines that are two plain integers and nothing more, as most large files' are, and gives
 * their number. It moves `*from` to the first line that is anything else, or is near the end. */
static int64_t read_plain_pairs(const char **from, const char *end, char delimiter, int32_t *pair) {
    const char one = delimiter ? delimiter : ' ', other = delimiter ? delimiter : '\t';
    const char *line = *from;
    int64_t count = 0;
    for (int32_t source, target; end - line >= 32; count++) {
        const char *at = read_short_integer(line, &source);
        if (source == EMPTY || (*at != one && *at != other)) break;
        at = read_short_integer(at + 1, &target);
        at += *at == '\r';
        if (target == EMPTY || *at != '\n') break;
        pair[2 * count] = source, pair[2 * count + 1] = target;
        line = at + 1;
    }
    *from = line;
    return count;
}

/* Gives each row's cells, its line (from 0), and its width up to its last field that is not empty.
 * There must be room for a row at each line. On an error, counts stop before the row at fault. */
int ss_scan(ss_scanner *s, const char *text, int64_t length, int32_t *cells, int32_t *widths,
            int32_t *lines) {
    const char *at = text, *end = text + length, *row_start = text;
    const char delimiter = s->delimiter;
    const int32_t slots = s->slots, columns = s->columns, *slot_of = s->slot_of;
    const bool keeps_first_two = slots == 2 && columns == 2 && slot_of[0] == 0;
    int64_t rows = 0, line = 0;
    int32_t *row = cells;
    s->status = SCANNED;

    for (; at < end; row_start = ++at, line++) {
        /* It is tried only while it pays: at the start, and after a row of two fields. */
        if (keeps_first_two && (!rows || widths[rows - 1] == 2)) {
            for (int64_t more = read_plain_pairs(&at, end, delimiter, row); more--; row += 2)
                widths[rows] = 2, lines[rows++] = (int32_t)line++;
            row_start = at;
        }
        at = skip_blanks(at, delimiter);
        if (*at == '#' || *at == '%') {
            const char *line_end = memchr(at, '\n', end - at);
            if (is_comment(s, at, line_end)) {
                at = line_end;
                continue;
            }
        }
        for (int32_t slot = 0; slot < slots; slot++) row[slot] = EMPTY;
        int32_t width = 0;
        int64_t breaks = 0;
        for (int32_t column = 0; *at != '\n'; column++) {
            int32_t cell, slot = !slots ? column : column < columns ? slot_of[column] : -1;
            const char *after = end - at < 8 ? read_integer(at, &cell)
                                             : read_short_integer(at, &cell);
            if (cell != EMPTY && ends_field(*after, delimiter)) {
                if (slot >= 0) row[slot] = cell;
                width = column + 1;
            } else {
                field f;
                if (*at == '"') after = read_quoted(s, at, end, &f, &breaks);
                else if (*at == '(' && s->groups) after = read_group(at, delimiter, &f);
                else after = read_bare(at, delimiter, &f);
                if (after && slot >= 0) fill_cell(s, f, &row[slot]);
                if (s->status != SCANNED) goto finish;
                if (f.start < f.end) width = column + 1;
            }
            at = skip_blanks(after + (*after != '\n'), delimiter);
        }
        if (width || !slots) {
            widths[rows] = width;
            lines[rows++] = (int32_t)line;
            row += slots ? slots : width;
        }
        line += breaks;
    }
finish:
    resolve_queue(s->texts);
    s->rows = rows;
    s->cells = row - cells;
    s->lines = line;
    s->bytes = row_start - text;
    return s->status;
}

typedef int8_t byte_vector __attribute__((vector_size(16)));

/* The number of line feeds, or -1 if some carriage return has none after it. The byte after the
 * text is read too: Python keeps a zero there. */
int64_t ss_count_lines(const char *text, int64_t length) {
    int64_t lines = 0, at = 0;
    bool has_lone_return = false;
    while (at + 16 <= length) {
        byte_vector feeds = {0}, lone = {0}, bytes, next;
        for (int turn = 0; turn < INT8_MAX && at + 16 <= length; turn++, at += 16) {
            memcpy(&bytes, text + at, 16), memcpy(&next, text + at + 1, 16);
            feeds -= bytes == '\n';
            lone |= (bytes == '\r') & (next != '\n');
        }
        for (int lane = 0; lane < 16; lane++) lines += feeds[lane], has_lone_return |= lone[lane];
    }
    for (; at < length; at++)
        lines += text[at] == '\n', has_lone_return |= text[at] == '\r' && text[at + 1] != '\n';
    return has_lone_return ? -1 : lines;
}

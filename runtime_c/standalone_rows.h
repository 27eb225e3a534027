/* ---- Which edge lists a standalone program takes. ----
 *
 * The command judges a table by its header, its comments and its outcome. This program takes only
 * the files in which none of that can matter, and refuses the rest, so the two never disagree. */
#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <strings.h>

enum { SS_OUT = 1, SS_IN = 2 };

typedef struct {
    char *ids[2];
    char separator;       /* a space stands for any blanks */
    int width;            /* in fields; networkx's dict of attributes counts as none */
    bool are_numbers, has_dict;
    long long numbers[3]; /* the first fields, or -1 for one that is no whole number */
} ss_edge_row;

/* What the rows so far have shown. */
typedef struct {
    ss_edge_row first;
    long long rows, highest[2], highest_later, last_source;
    bool sources_fall;
    int heading_width; /* of the last comment above the rows, if it may reorder the columns */
} ss_edge_table;

static bool ss_starts_with_any(const char *text, const char *words) {
    for (size_t length; (length = strcspn(words, " ")); words += length + !!words[length])
        if (!strncasecmp(text, words, length)) return true;
    return false;
}

static long long ss_whole_number(const char *field) {
    const size_t digits = strspn(field, "0123456789");
    return digits && digits < 19 && !field[digits] ? atoll(field) : -1;
}

static bool ss_is_number(const char *field) {
    return strpbrk(field, "0123456789") && !field[strspn(field, "0123456789+-.eE")];
}

/* Whether it is UTF-8, with no control character, no-break space or byte-order mark. */
static bool ss_is_plain_text(const char *line) {
    for (const uint8_t *c = (const uint8_t *)line; *c; c++) {
        if ((*c < ' ' && *c != '\t') || (*c >= 0x80 && (*c < 0xc2 || *c > 0xf4))) return false;
        for (int more = (*c >= 0xc2) + (*c >= 0xe0) + (*c >= 0xf0); more; more--)
            if ((*++c & 0xc0) != 0x80) return false;
    }
    return !strstr(line, "\xc2\xa0") && !strstr(line, "\xef\xbb\xbf");
}

/* Whether a word is like `target`, `node2`, `geneB` or `gene_b`. */
static bool ss_may_name_a_target(const char *word, size_t length) {
    const char last = word[length - 1];
    if (strchr("12BYVJ", last) || (length > 2 && word[length - 2] == '_')) return true;
    return ss_starts_with_any(word, "to target tgt trg dst dest end child rec prey alter object") ||
           ss_starts_with_any(word, "right post regulated");
}

/* Each of the following gives the reason to refuse the file, or NULL. */

static const char *ss_judge_comment(ss_edge_table *table, const char *line) {
    const char *text = line + strspn(line, "#% \t,;");
    const bool is_tight = text == line + 1 && *text;
    if (ss_starts_with_any(text, *line == '%' ? "MatrixMarket bip" : "GMT"))
        return "this comment shows that the file is no plain edge list";
    int words = 0;
    bool names_an_end = false;
    for (const char *at = text; *at; at += strspn(at, " \t,;"), words++) {
        const size_t length = strcspn(at, " \t,;");
        names_an_end |= ss_may_name_a_target(at, length), at += length;
    }
    if (table->rows) return is_tight || words == 1 ? "this comment may be a row" : NULL;
    const bool is_in_order = ss_starts_with_any(text, "from source src node1 node_1");
    table->heading_width = names_an_end && !is_in_order ? words : 0;
    return is_tight && !is_in_order && words > 1 ? "this comment may be a row or a header" : NULL;
}

/* Splits the line in place. */
static const char *ss_split_row(char *line, ss_edge_row *row) {
    char *dict = strchr(line, '{'), *end = line + strlen(line);
    *row = (ss_edge_row){.has_dict = dict, .numbers = {-1, -1, -1}};
    if (dict && (dict == line || end[-1] != '}' || !strchr(" \t", dict[-1])))
        return "a brace may only open the attributes that networkx writes";
    if (dict) *dict = 0;
    if (strpbrk(line, "\"|([<>*")) return "quotes, brackets, bars and arrows are not read here";
    const bool has_names = strchr(line, '\t') && !isdigit((uint8_t)*line) && *line != '-';
    row->separator = strchr(line, ';') ? ';' : strchr(line, ',') ? ',' : has_names ? '\t' : ' ';
    const char *marks = row->separator == ' ' ? " \t" : (char[]){row->separator, 0};

    for (char *field = line; *(field += strspn(field, row->separator == ' ' ? marks : " "));) {
        char *next = end = field + strcspn(field, marks);
        next += !!*next;
        while (end > field && end[-1] == ' ') end--;
        *end = 0;
        const char *blank = row->separator == '\t' ? NULL : strchr(field, ' ');
        const bool is_no_name = blank && (strchr(blank + 1, ' ') || strpbrk(field, "0123456789"));
        if (!*field || strpbrk(field, ",;\t") || is_no_name)
            return "a field is empty, or the row has more than one kind of separator";
        if (row->width < 2) row->ids[row->width] = field;
        if (row->width < 3) row->numbers[row->width] = ss_whole_number(field);
        row->width++, field = next;
    }
    if (row->width < 2) return "a row needs two ids";
    row->are_numbers = ss_is_number(row->ids[0]);
    for (int i = 0; i < 2; i++) {
        const char *id = row->ids[i];
        if (ss_is_number(id) != row->are_numbers) return "it has both a number and a name as ids";
        if (strchr("#%'", *id) || id[strlen(id) - 1] == ':') return "an id has a special mark";
        if (row->width > 2 && isdigit((uint8_t)*id) && row->numbers[i] < 0)
            return "an id may be a time or a weight";
    }
    return NULL;
}

static const char *ss_judge_row(ss_edge_table *table, const ss_edge_row *row) {
    if (!table->rows++) table->first = *row;
    const ss_edge_row *first = &table->first;
    if (row->separator != first->separator || row->width != first->width ||
        row->are_numbers != first->are_numbers || row->has_dict != first->has_dict)
        return "this row is not like the first, which may be a header; if so, start that with #";
    if (table->rows == 1 && !row->are_numbers &&
        ss_starts_with_any(row->ids[0], "source from target") &&
        ss_starts_with_any(row->ids[1], "source from target to"))
        return "this row looks like a header; start it with #";
    if (table->rows == 1 && table->heading_width == row->width)
        return "the comment above may name the columns in another order";
    for (int i = 0; i < 2; i++) {
        if (row->numbers[i] > table->highest[i]) table->highest[i] = row->numbers[i];
        if (table->rows > 1 && row->numbers[i] > table->highest_later)
            table->highest_later = row->numbers[i];
    }
    table->sources_fall |= row->numbers[0] < table->last_source;
    table->last_source = row->numbers[0];
    return NULL;
}

/* `roles` has SS_OUT for each vertex that is a source, and SS_IN for each target. */
static const char *ss_judge_outcome(const ss_edge_table *table, const uint8_t *roles,
                                    int64_t vertices, bool first_row_recurs) {
    const ss_edge_row *first = &table->first;
    const long long later = table->rows - 1;
    if (later < 0) return "it has no rows";
    if (!first->are_numbers && !first->has_dict && !first_row_recurs)
        return "the first row may be a header; if so, start it with #";
    if (later && table->highest_later <= first->numbers[0] && !first->has_dict &&
        (first->numbers[0] == later || first->numbers[1] == later || first->numbers[2] == later))
        return "the first row may give the numbers of vertices and edges; if so, start it with #";
    if (first->width == 2) return NULL;

    int64_t sources = 0, both = 0;
    for (int64_t v = 0; v < vertices; v++)
        sources += roles[v] & SS_OUT, both += roles[v] == (SS_OUT | SS_IN);
    const bool may_be_matrix = table->rows <= first->width + 1 || vertices <= 2 || first->width > 8;
    const bool may_be_lists = sources == vertices && sources == table->rows;
    const bool rises = !table->sources_fall && table->highest[0] > 1.3 * table->highest[1];
    if (may_be_matrix || may_be_lists || rises || 10 * both <= vertices)
        return "its first two columns may not be the vertices; keep only the two that are";
    return NULL;
}

/* flags: -O2 */
/* Decodes lines of graph6, sparse6 and digraph6, as Brendan McKay's formats.txt defines them.
 *
 * A line is a mark (none, `:` or `&`), the number of vertices, and bits, six to a character. */
#include <stdint.h>
#include <string.h>

/* A row of `graphs`. A line that is blank, or only a header, has none. */
enum { LINE, FORMAT, VERTICES, EDGES, FAULT, GRAPH_CELLS };
enum { GRAPH6, SPARSE6, DIGRAPH6 };
enum { NO_FAULT, BAD_CHARACTER, TOO_SHORT, TOO_LONG, TOO_MANY_VERTICES };

enum { BIAS = 63 };

typedef struct {
    const uint8_t *at, *end;
    uint64_t held;
    int held_bits;
} bit_reader;

static int64_t bits_left(const bit_reader *in) { return 6 * (in->end - in->at) + in->held_bits; }

static uint64_t take_bits(bit_reader *in, int count) {
    for (; in->held_bits < count; in->held_bits += 6) in->held = in->held << 6 | (*in->at++ - BIAS);
    in->held_bits -= count;
    return in->held >> in->held_bits & (((uint64_t)1 << count) - 1);
}

/* Gives -1 if the line ends first. */
static int64_t take_size(bit_reader *in) {
    int marks = 0;
    for (; marks < 2 && in->at < in->end && *in->at == '~'; in->at++) marks++;
    int bits = marks ? 18 * marks : 6;
    return bits_left(in) < bits ? -1 : (int64_t)take_bits(in, bits);
}

/* The upper triangle column by column, or for arcs the whole matrix row by row. */
static int decode_matrix(bit_reader *in, int64_t *graph, uint32_t (*pairs)[2]) {
    const int64_t n = graph[VERTICES], directed = graph[FORMAT] == DIGRAPH6;
    const int64_t spare = bits_left(in) - (directed ? n * n : n * (n - 1) / 2);
    if (spare < 0 || spare >= 6) return spare < 0 ? TOO_SHORT : TOO_LONG;
    int64_t count = 0;
    for (uint32_t v = 0; v < n; v++)
        for (uint32_t w = 0; w < (directed ? n : v); w++) {
            pairs[count][0] = v;
            pairs[count][1] = w;
            count += take_bits(in, 1);
        }
    graph[EDGES] = count;
    return take_bits(in, (int)spare) ? TOO_LONG : NO_FAULT;
}

/* Each step may advance the current vertex, and then names a later one, or a neighbour of it. */
static int decode_sparse(bit_reader *in, int64_t *graph, uint32_t (*pairs)[2]) {
    const uint64_t n = graph[VERTICES];
    int width = 0;
    while ((uint64_t)1 << width < n) width++;
    for (uint64_t v = 0; bits_left(in) > width;) {
        if (v >= n) return bits_left(in) >= 6 + width ? TOO_LONG : NO_FAULT;
        v += take_bits(in, 1);
        uint64_t named = take_bits(in, width);
        if (named > v) {
            v = named;
        } else if (v < n) {
            pairs[graph[EDGES]][0] = (uint32_t)v;
            pairs[graph[EDGES]++][1] = (uint32_t)named;
        }
    }
    return NO_FAULT;
}

static int decode_graph(bit_reader in, int64_t *graph, uint32_t (*pairs)[2]) {
    graph[FORMAT] = *in.at == ':' ? SPARSE6 : *in.at == '&' ? DIGRAPH6 : GRAPH6;
    in.at += graph[FORMAT] != GRAPH6;
    for (const uint8_t *each = in.at; each < in.end; each++)
        if (*each < BIAS || *each > '~') return BAD_CHARACTER;
    if ((graph[VERTICES] = take_size(&in)) < 0) return TOO_SHORT;
    if (graph[VERTICES] > INT32_MAX) return TOO_MANY_VERTICES;
    return (graph[FORMAT] == SPARSE6 ? decode_sparse : decode_matrix)(&in, graph, pairs);
}

static bit_reader trimmed(const uint8_t *at, const uint8_t *end) {
    static const char *const headers[] = {">>graph6<<", ">>sparse6<<", ">>digraph6<<"};
    while (at < end && (end[-1] == ' ' || end[-1] == '\t')) end--;
    while (at < end && (*at == ' ' || *at == '\t')) at++;
    for (int i = 0; i < 3; i++)
        if ((size_t)(end - at) >= strlen(headers[i]) && !memcmp(at, headers[i], strlen(headers[i])))
            at += strlen(headers[i]);
    return (bit_reader){at, end, 0, 0};
}

/* Decodes whole lines, up to and including the first with a fault, and gives the number of graphs.
 * `graphs` starts zeroed. `pairs` has room for six edges for each byte. */
int64_t ss_decode_graph6(const uint8_t *text, int64_t bytes, int64_t *graphs,
                         uint32_t (*pairs)[2]) {
    const uint8_t *const end = text + bytes;
    int64_t count = 0;
    for (int64_t line = 0; text < end; line++) {
        const uint8_t *line_end = memchr(text, '\n', end - text);
        bit_reader in = trimmed(text, line_end);
        text = line_end + 1;
        if (in.at == in.end) continue;
        int64_t *graph = graphs + GRAPH_CELLS * count++;
        graph[LINE] = line;
        if ((graph[FAULT] = decode_graph(in, graph, pairs))) break;
        pairs += graph[EDGES];
    }
    return count;
}

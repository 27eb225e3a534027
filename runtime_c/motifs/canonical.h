/* Motif codes: a small graph's edges and labels in one integer, and their canonical form.
 *
 * A vertex's links say how it is joined to the earlier positions. Undirected, bit j is an edge to
 * position j. Directed, bit 2j is an arc from position j and bit 2j + 1 is an arc to it. Its field
 * is its links and then its label, and a code is all the fields, the last vertex's lowest.
 * Needs call.h. */

enum { MAX_MOTIF_SIZE = 7 };

typedef struct {
    int size, arc_bits, label_bits;
} code_layout;

SS_INLINE int field_bits(code_layout layout, int position) {
    return layout.arc_bits * position + layout.label_bits;
}

SS_INLINE wide_t append_field(code_layout layout, wide_t code, int position, uint32_t field) {
    return code << field_bits(layout, position) | field;
}

typedef struct {
    code_layout layout;
    uint8_t arcs[MAX_MOTIF_SIZE][MAX_MOTIF_SIZE]; /* [u][v]: the link bits that u gives v */
    uint32_t labels[MAX_MOTIF_SIZE];
    wide_t best[MAX_MOTIF_SIZE]; /* the greatest code yet seen of each length */
    uint32_t best_order;         /* the vertex at each position, four bits each */
} canonical_search;

/* Tries each unplaced vertex whose field is greatest. `fields` are to the positions placed. */
static void order_from(canonical_search *motif, int position, unsigned unplaced,
                       const uint32_t *fields, wide_t code, uint32_t order) {
    const code_layout layout = motif->layout;
    uint32_t greatest = 0;
    for (unsigned rest = unplaced; rest; rest &= rest - 1)
        if (fields[__builtin_ctz(rest)] > greatest) greatest = fields[__builtin_ctz(rest)];
    code = append_field(layout, code, position, greatest);
    if (code < motif->best[position]) return;
    motif->best[position] = code;
    for (unsigned rest = unplaced; rest; rest &= rest - 1) {
        const uint32_t v = __builtin_ctz(rest), others = unplaced & ~(1u << v);
        if (fields[v] != greatest) continue;
        if (!others) {
            motif->best_order = order | v << 4 * position;
            return;
        }
        uint32_t longer[MAX_MOTIF_SIZE];
        for (int u = 0; u < layout.size; u++)
            longer[u] = fields[u] | (uint32_t)motif->arcs[v][u] << field_bits(layout, position);
        order_from(motif, position + 1, others, longer, code, order | v << 4 * position);
    }
}

/* The isomorphism test: the greatest code over all orders of the vertices. `order`, unless NULL,
 * is told which vertex went to each position, in four bits each. */
SS_STATIC wide_t canonical_code(code_layout layout, wide_t code, uint32_t *order) {
    canonical_search motif = {.layout = layout};
    for (int v = layout.size - 1; v >= 0; v--) {
        uint32_t field = (uint32_t)code & ((1u << field_bits(layout, v)) - 1);
        code >>= field_bits(layout, v);
        motif.labels[v] = field & ((1u << layout.label_bits) - 1);
        field >>= layout.label_bits;
        for (int u = 0; u < v; u++, field >>= layout.arc_bits) {
            const unsigned bits = field & ((1u << layout.arc_bits) - 1);
            motif.arcs[u][v] = bits;
            motif.arcs[v][u] = layout.arc_bits == 1 ? bits : bits >> 1 | (bits & 1) << 1;
        }
    }
    order_from(&motif, 0, (1u << layout.size) - 1, motif.labels, 0, 0);
    if (order) *order = motif.best_order;
    return motif.best[layout.size - 1];
}

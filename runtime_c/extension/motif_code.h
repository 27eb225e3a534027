/* Connectivity codes: a whole embedding's edges and labels in one integer.
 * Needs ledger.h, SS_SIZE, SS_ARC_BITS and SS_LABEL_BITS.
 *
 * A vertex's links say how it is joined to the earlier positions. Undirected, bit j is an edge to
 * position j. Directed, bit 2j is an arc from position j and bit 2j + 1 is an arc to it. Its field
 * is its links and then its label, and a motif code is all the fields, the last vertex's lowest. */

/* A table of codes in the order found is folded once it has this many, which bounds its memory. */
#define SS_MAX_RAW_CODES (1 << 20)

SS_INLINE int ss_field_bits(int position) { return SS_ARC_BITS * position + SS_LABEL_BITS; }

SS_INLINE wide_t ss_code_append(wide_t code, int position, uint32_t field) {
    return code << ss_field_bits(position) | field;
}

SS_INLINE ss_key ss_key_of_code(wide_t code) {
    return (ss_key){{(int64_t)code, (int64_t)(code >> 64)}};
}

SS_INLINE wide_t ss_code_of_key(ss_key key) {
    return (wide_t)(uint64_t)key.part[1] << 64 | (uint64_t)key.part[0];
}

typedef struct {
    uint8_t arcs[SS_SIZE][SS_SIZE]; /* [u][v]: the link bits that u gives v */
    uint32_t labels[SS_SIZE];
    wide_t best[SS_SIZE]; /* the greatest code yet seen of each length */
} ss_ordering;

/* Tries each unplaced vertex whose field is greatest. `links` are to the positions placed. */
SS_STATIC void ss_order_from(ss_ordering *motif, int position, unsigned unplaced,
                             const uint32_t *links, wide_t code) {
    uint32_t greatest = 0;
    for (unsigned rest = unplaced; rest; rest &= rest - 1) {
        int v = __builtin_ctz(rest);
        uint32_t field = links[v] << SS_LABEL_BITS | motif->labels[v];
        if (field > greatest) greatest = field;
    }
    code = ss_code_append(code, position, greatest);
    if (code < motif->best[position]) return;
    motif->best[position] = code;
    if (position == SS_SIZE - 1) return;
    for (unsigned rest = unplaced; rest; rest &= rest - 1) {
        int v = __builtin_ctz(rest);
        if ((links[v] << SS_LABEL_BITS | motif->labels[v]) != greatest) continue;
        uint32_t longer[SS_SIZE];
        for (int u = 0; u < SS_SIZE; u++)
            longer[u] = links[u] | (uint32_t)motif->arcs[v][u] << SS_ARC_BITS * position;
        ss_order_from(motif, position + 1, unplaced & ~(1u << v), longer, code);
    }
}

/* The isomorphism test: the greatest code over all orders of the vertices. */
SS_STATIC wide_t ss_canonical_code(wide_t code) {
    ss_ordering motif = {0};
    for (int v = SS_SIZE - 1; v >= 0; v--) {
        motif.labels[v] = (uint32_t)code & ((1u << SS_LABEL_BITS) - 1);
        code >>= SS_LABEL_BITS;
        for (int u = 0; u < v; u++, code >>= SS_ARC_BITS) {
            unsigned bits = (unsigned)code & ((1u << SS_ARC_BITS) - 1);
            motif.arcs[u][v] = bits;
            motif.arcs[v][u] = SS_ARC_BITS == 1 ? bits : bits >> 1 | (bits & 1) << 1;
        }
    }
    ss_order_from(&motif, 0, (1u << SS_SIZE) - 1, (uint32_t[SS_SIZE]){0}, 0);
    return motif.best[SS_SIZE - 1];
}

SS_STATIC void ss_add_to_motif(ss_call *call, ss_ledger *motifs, wide_t code, support_t support) {
    ss_ledger_add(call, motifs, ss_key_of_code(ss_canonical_code(code)), support);
}

/* Moves each code of `raw` to its motif: one isomorphism test per code, not per embedding. */
SS_STATIC void ss_fold_codes(ss_call *call, ss_ledger *raw, ss_ledger *motifs,
                             void (*add)(ss_call *, ss_ledger *, wide_t, support_t)) {
    for (size_t slot = 0; slot < raw->capacity && !ss_stopped(call); slot++) {
        const ss_entry *entry = &raw->entries[slot];
        if (raw->used[slot]) add(call, motifs, ss_code_of_key(entry->key), entry->support);
    }
    ss_ledger_clear(raw);
}

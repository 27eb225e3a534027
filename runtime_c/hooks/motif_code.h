/* Supports by motif code. Needs support_map.h, motifs/canonical.h and the sizes below. */

#define SS_LAYOUT ((code_layout){SS_SIZE, SS_ARC_BITS, SS_LABEL_BITS})

/* A table of codes in the order found is folded once it has this many, which bounds its memory. */
#define SS_MAX_RAW_CODES (1 << 20)

SS_INLINE ss_key ss_key_of_code(wide_t code) {
    return (ss_key){{(int64_t)code, (int64_t)(code >> 64)}};
}

SS_INLINE wide_t ss_code_of_key(ss_key key) {
    return (wide_t)(uint64_t)key.part[1] << 64 | (uint64_t)key.part[0];
}

SS_STATIC void ss_add_to_motif(ss_call *call, ss_support_map *motifs, wide_t code, support_t support) {
    ss_support_map_add(call, motifs, ss_key_of_code(canonical_code(SS_LAYOUT, code, NULL)), support);
}

/* Moves each code of `raw` to its motif: one isomorphism test per code, not per embedding. */
SS_STATIC void ss_fold_codes(ss_call *call, ss_support_map *raw, ss_support_map *motifs,
                             void (*add)(ss_call *, ss_support_map *, wide_t, support_t)) {
    for (size_t slot = 0; slot < raw->capacity && !ss_stopped(call); slot++) {
        const ss_entry *entry = &raw->entries[slot];
        if (raw->used[slot]) add(call, motifs, ss_code_of_key(entry->key), entry->support);
    }
    ss_support_map_clear(raw);
}

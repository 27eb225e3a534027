/* One thread's counts of subgraphs, by motif, with few isomorphism tests.
 *
 * A subgraph less its last vertex is its stem. Isomorphic stems share a block, which has a cell for
 * each field that the last vertex can have; a map takes a field to its cell. So counting a subgraph
 * is one addition, and the test is run once for each stem and once for each cell. Where labels make
 * fields too wide for that, whole codes are counted in a hash table instead.
 *
 * Counts are signed, as a search may take back what it counted. */
#include "motifs/codes.h"

enum {
    MAX_CELL_BITS = 10,
    MAX_ORDERS = 720,        /* of a stem's vertices */
    MAX_RAW_CODES = 1 << 20, /* a larger table is folded, which bounds its memory */
    MAX_POOL_CELLS = 10 << 20, /* enough for every directed stem of five vertices */
    MIN_POOL_CELLS = 2 << 20,
    ALL_POOLS_CELLS = 256 << 20,
};

typedef struct {
    ss_call *call;
    code_layout layout;
    int cell_bits; /* of the last vertex's field */
    code_table motifs, raw_codes;
    code_table stems, block_numbers, map_numbers; /* numbers are stored plus one */
    int64_t *pool;                                /* NULL when fields are too wide for blocks */
    size_t pool_blocks;
    wide_t *block_stems;
    uint16_t *maps;
} motif_counter;

/* Where to count the subgraphs that have one stem. */
typedef struct {
    int64_t *cells;
    const uint16_t *cell_of; /* a field with the next higher bit set goes to a cell never read */
    wide_t stem;             /* canonical */
} stem_block;

static bool start_counter(motif_counter *counter, ss_call *call, code_layout layout) {
    const int bits = field_bits(layout, layout.size - 1);
    *counter = (motif_counter){.call = call, .layout = layout, .cell_bits = bits};
    if (bits > MAX_CELL_BITS || layout.size < 3) return true;
    size_t cells = ALL_POOLS_CELLS / call->threads;
    cells =
        cells < MIN_POOL_CELLS ? MIN_POOL_CELLS : cells < MAX_POOL_CELLS ? cells : MAX_POOL_CELLS;
    counter->pool_blocks = cells >> bits < MAX_RAW_CODES ? cells >> bits : MAX_RAW_CODES;
    counter->pool = malloc((counter->pool_blocks << bits) * sizeof *counter->pool);
    counter->block_stems = malloc(counter->pool_blocks * sizeof *counter->block_stems);
    counter->maps = malloc(((size_t)MAX_ORDERS << (bits + 1)) * sizeof *counter->maps);
    return counter->pool && counter->block_stems && counter->maps;
}

static void free_counter(motif_counter *counter) {
    clear_table(&counter->motifs), clear_table(&counter->raw_codes), clear_table(&counter->stems);
    clear_table(&counter->block_numbers), clear_table(&counter->map_numbers);
    free(counter->pool), free(counter->block_stems), free(counter->maps);
}

static void add_to_motif(motif_counter *counter, wide_t code, __int128 count) {
    code = canonical_code(counter->layout, code, NULL);
    *value_of(counter->call, &counter->motifs, code) += count;
}

SS_INLINE void add_raw_code(motif_counter *counter, wide_t code, __int128 count) {
    *value_of(counter->call, &counter->raw_codes, code) += count;
}

/* Moves all that has been counted into `motifs`. */
static void fold_counts(motif_counter *counter) {
    const int bits = counter->cell_bits;
    for (size_t block = 0; block < counter->block_numbers.count; block++) {
        if (ss_stopped(counter->call)) return;
        int64_t *cells = counter->pool + (block << bits);
        /* The first cells are of vertices with no link, which are in no connected subgraph. */
        for (uint32_t field = 1u << counter->layout.label_bits; field < 1u << bits; field++)
            if (cells[field])
                add_to_motif(counter, counter->block_stems[block] << bits | field, cells[field]);
        memset(cells, 0, sizeof *cells << bits);
    }
    for (size_t slot = 0; slot < counter->raw_codes.capacity; slot++) {
        if (ss_stopped(counter->call)) return;
        const code_entry *entry = &counter->raw_codes.entries[slot];
        if (entry->value) add_to_motif(counter, entry->key, entry->value);
    }
    clear_table(&counter->raw_codes);
}

/* Makes room for the stems of one prefix. Blocks that were handed out before are then void. */
SS_INLINE void make_room(motif_counter *counter) {
    if (counter->stems.count > MAX_RAW_CODES) clear_table(&counter->stems);
    const bool pool_is_full =
        counter->pool && counter->block_numbers.count + (1 << MAX_CELL_BITS) > counter->pool_blocks;
    if (!pool_is_full && counter->raw_codes.count < MAX_RAW_CODES) return;
    fold_counts(counter);
    clear_table(&counter->stems), clear_table(&counter->block_numbers);
}

/* The number of the map for a stem whose vertices take this order in its canonical form. */
static uint32_t map_number(motif_counter *counter, uint32_t order) {
    const code_layout layout = counter->layout;
    const size_t known = counter->map_numbers.count;
    __int128 *number = value_of(counter->call, &counter->map_numbers, order);
    if (*number) return *number - 1;
    *number = known + 1;
    uint16_t *map = counter->maps + (known << (counter->cell_bits + 1));
    memset(map, 0, sizeof *map << (counter->cell_bits + 1));
    for (uint32_t field = 0; field < 1u << counter->cell_bits; field++) {
        map[field] = field & ((1u << layout.label_bits) - 1);
        for (int position = 0; position < layout.size - 1; position++) {
            const uint32_t arcs = field >> field_bits(layout, order >> 4 * position & 15);
            map[field] |= (arcs & ((1u << layout.arc_bits) - 1)) << field_bits(layout, position);
        }
    }
    return known;
}

/* The numbers of a stem's block and map, packed and never zero. */
static __attribute__((noinline)) uint64_t classify_stem(motif_counter *counter, wide_t stem) {
    code_layout layout = counter->layout;
    layout.size--;
    uint32_t order;
    stem = canonical_code(layout, stem, &order);
    const size_t known = counter->block_numbers.count;
    __int128 *number = value_of(counter->call, &counter->block_numbers, stem);
    if (!*number) {
        *number = known + 1;
        counter->block_stems[known] = stem;
        memset(counter->pool + (known << counter->cell_bits), 0,
               sizeof(int64_t) << counter->cell_bits);
    }
    return (uint64_t)*number << 32 | map_number(counter, order);
}

SS_INLINE stem_block block_of(motif_counter *counter, wide_t stem) {
    __int128 *numbers = value_of(counter->call, &counter->stems, stem);
    if (!*numbers) *numbers = classify_stem(counter, stem);
    const size_t block = ((uint64_t)*numbers >> 32) - 1, map = (uint32_t)*numbers;
    return (stem_block){counter->pool + (block << counter->cell_bits),
                        counter->maps + (map << (counter->cell_bits + 1)),
                        counter->block_stems[block]};
}

/* Adds less than 2^62 to a cell, which is emptied before it can overflow. */
SS_INLINE void add_to_block(motif_counter *counter, const stem_block *block, uint32_t field,
                            int64_t count) {
    const uint32_t cell = block->cell_of[field];
    if (__builtin_expect((block->cells[cell] += count) < (int64_t)1 << 62, 1)) return;
    add_to_motif(counter, block->stem << counter->cell_bits | cell, block->cells[cell]);
    block->cells[cell] = 0;
}

enum { MOTIF_ROW_WIDTH = 5 };

/* Emits a row for each motif, and starts again from zero. A row holds `group`, the canonical code
 * and the signed count, each of the two with its low half first. */
static void emit_motifs(motif_counter *counter, ss_rows *rows, int64_t group) {
    fold_counts(counter);
    for (size_t slot = 0; slot < counter->motifs.capacity && !ss_stopped(counter->call); slot++) {
        code_entry *entry = &counter->motifs.entries[slot];
        int64_t *row = entry->value ? ss_row(counter->call, rows, MOTIF_ROW_WIDTH) : NULL;
        if (!row) continue;
        row[0] = group;
        row[1] = (int64_t)entry->key, row[2] = (int64_t)(entry->key >> 64);
        row[3] = (int64_t)entry->value, row[4] = (int64_t)(entry->value >> 64);
        entry->value = 0;
    }
}

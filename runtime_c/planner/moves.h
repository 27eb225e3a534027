/* A nest as the list of the decisions that make it. planner/formula/eliminate.py builds it from those.
 *
 *     loop        = (ALONG | FRINGE | OVER_KEYS accumulator) body
 *     body        = factor* loop?        a factor for each component without an output, in order
 *     factor      = SIZE | CLIQUES | SUM loop | LOOKUP accumulator
 *     accumulator = (FILL | FILL_LINKED) loop
 */
#include <stddef.h>

#include "planner/skeleton.h"

enum { ALONG, FRINGE, OVER_KEYS, SIZE, CLIQUES, SUM, LOOKUP, FILL, FILL_LINKED };
enum { MAX_MOVES = 96 };

typedef struct {
    uint8_t kind;
    uint8_t at;           /* the vertex that a loop binds, or the level at which an accumulator is filled */
    uint16_t piece;       /* the vertices that an accumulator eliminates */
    uint32_t fingerprint; /* of a loop, a size or an accumulator, with the loops around it */
} ss_move;

/* A loop, a factor or an accumulator. */
typedef struct {
    double cost;
    uint64_t fingerprint; /* equal for parts that compute the same, and so are computed once */
    int width;            /* above 2, its value may not fit in 32 bits: as Accumulator.is_narrow */
    bool over_keys;       /* whether its innermost loop runs over an accumulator's keys */
    double turns;         /* of its innermost loop */
    int length;
    ss_move moves[MAX_MOVES];
} part_t;

enum { NARROW = 2, TOO_WIDE = 3 };

static void begin(part_t *part, ss_move move, uint64_t fingerprint, double cost, int width) {
    part->cost = cost, part->fingerprint = mix(fingerprint, move.kind), part->width = width;
    part->over_keys = false, part->turns = 0;
    part->length = 1, part->moves[0] = move;
}

/* A part with too many moves costs more than any budget. */
static void append(part_t *part, const part_t *more) {
    if (part->length + more->length > MAX_MOVES) {
        part->cost = __builtin_inf();
        return;
    }
    memcpy(part->moves + part->length, more->moves, more->length * sizeof(ss_move));
    part->length += more->length, part->cost += more->cost, part->width += more->width;
    part->fingerprint = mix(part->fingerprint, more->fingerprint);
}

/* Makes `best` the other part if that is within the budget, which then falls to its cost.
 * The first of two that differ only by rounding wins, so that a plan is the same on every CPU. */
static bool keep_if_cheaper(part_t *best, const part_t *other, double *budget) {
    if (!(other->cost < *budget * (1 - 1e-9))) return false;
    memcpy(best, other, offsetof(part_t, moves) + other->length * sizeof(ss_move));
    *budget = other->cost;
    return true;
}

/* flags: -O2 */
/* Canonical labelling, for analysis/labelling.py. */
#include "planner/labelling.h"

/* Fills three rows of `size` cells: the canonical order, the orbits and the twins.
 * `chain`, unless it is NULL, is a zeroed square for a stabiliser chain. */
int ss_label(int size, const uint32_t *colours, const uint32_t *pairs, uint16_t *rows, uint8_t *chain) {
    return label_graph(size, colours, pairs, rows, rows + size, rows + 2 * size, chain);
}

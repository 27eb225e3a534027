"""The planner's inner loops, which are in C: `runtime_c/native/planner.c`."""

from functools import cache
from struct import Struct

from sandslash_compiler import jit

_DECLARATIONS = """
    typedef struct {
        void *model; int size; bool cone, index, pivot; const char *vertices, *pairs;
    } ss_shape;
    typedef struct {
        int beam; int64_t tries, most_tries; const char *paid; int paid_length;
    } ss_search;

    void *ss_new_model(const void *offsets, const void *neighbours, int64_t vertices, int walks);
    void ss_free_model(void *model);
    void ss_set_estimator(void *model, double (*estimate)(void));
    double ss_count(void *model, int size, const uint32_t *joined, const uint32_t *less);
    double ss_ask(int question, const ss_shape *shape, int place, const char *order, int length,
                  int v, int other);
    int ss_eliminate(ss_search *search, const ss_shape *shape, int place, int root, double *cost,
                     char *moves);
    bool ss_is_bipartite(const void *offsets, const void *neighbours, int64_t vertices);
    extern double ss_price[];
"""

# The layouts of ss_vertex and ss_pair in planner/prefix.h, and of ss_move in planner/moves.h.
VERTEX, PAIR, MOVE = Struct("fIIHH"), Struct("fIIbBBB"), Struct("BBHI")


@cache
def native() -> jit.Library:
    """The loaded library."""
    return jit.load(jit.native_source("planner"), _DECLARATIONS)

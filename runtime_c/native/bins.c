/* Edge extension with no hooks: every edge is accepted, and a match has a support of one. */
/* flags: -O2 */
#define SS_USE_SIMD 0
#define SS_USE_MARKS 1
#define SS_USE_GALLOP 1
#define SS_HELPER SS_INLINE
#include "call.h"
#include "lists.h"

#define SS_SIZE 32
#define SS_ARC_BITS 1
#define SS_TOTALS 0
#define SS_KEY_WORDS 2
#define SS_ROW_WIDTH ((int)call->numbers[0])
#define SS_OWN_KEYS 0
#define SS_OWN_REDUCE 0
#define SS_LOCAL_SEEDS 0
#define SS_LOCAL_SHRINKS 0
#define SS_LISTING 0
typedef __int128 support_t;

#include "hooks/support_map.h"
#include "hooks/local_graph.h"
#include "hooks/miner.h"
#include "hooks/edges.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"
SS_INLINE bool hook_to_extend(const embedding *emb, int position) { return true; }
SS_INLINE bool hook_to_add(const embedding *emb, vertex_t u) { return true; }
SS_INLINE bool hook_to_add_edge(const embedding *emb, vertex_t v, vertex_t u) { return true; }
SS_INLINE bool hook_is_canonical(const embedding *emb) { return true; }
SS_INLINE void hook_local_reduce(const embedding *emb) {}
SS_INLINE void hook_init_local_graph(const embedding *emb) {}
SS_INLINE void hook_update_local_graph(const embedding *emb) {}
SS_INLINE ss_key hook_get_pattern(const embedding *emb) { return (ss_key){{0}}; }
SS_INLINE support_t hook_get_support(const embedding *emb) { return 1; }
SS_INLINE void ss_hook_get_domains(const embedding *emb) {}
SS_INLINE void hook_process(const embedding *emb) {}
SS_INLINE bool hook_terminate(const embedding *emb) { return false; }

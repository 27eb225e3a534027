/* All that a hook may use. Every name here is stable; names that start with ss_ are not.
 *
 * Types: vertex_t, a vertex; vertex_set, with `.size` members `.at[0]`, ... in rising order;
 * support_t, a signed 128-bit integer or a double; embedding. Most of these macros read `emb`,
 * which every hook but `reduce` has. A helper that uses them takes `const embedding *emb`. */
#include <math.h>
#include <stdio.h>

/* The embedding. Its positions count from 0. */
#define size() (emb->size)
#define vertex(i) (emb->vertices[i])
#define code(i) ss_linked_positions(emb->links[i]) /* bit j: an edge to the earlier position j */
#define connected(i, j) ss_are_connected(emb, i, j)

/* The graph. Vertices are numbered from 0, in the compiler's order and not by their ids. */
#define vertex_count() (emb->miner->vertex_count)
#define degree(v) (neighbours(v).size)
#define label(v) (emb->miner->labels ? emb->miner->labels[v] : -1)
#define neighbours(v) ss_neighbours_of(emb->miner, v)
#define lower_neighbours(v) below(neighbours(v), v)
#define adjacent(u, v) (ss_arcs_between(emb->miner, u, v) != 0)
#define has_arc(u, v) ((ss_arcs_between(emb->miner, u, v) & 1) != 0)

/* Sets. An intersection lasts until the same `intersect` in the text runs again. */
#define contains(set, v) ss_is_member(set, v)
#define below(set, v) ss_members_below(set, v)
#define count_common(a, b) ss_common_members(a, b, NULL)
#define intersect(a, b) ss_intersection(emb->miner, SS_SITE(__COUNTER__), a, b)
#define for_each(v, set)                                                                          \
    for (vertex_set ss_rest = (set); ss_rest.size > 0; ss_rest.size = 0)                          \
        for (vertex_t v; ss_rest.size-- > 0 && (v = *ss_rest.at++, true);)

/* The local graph: empty until it is built, and as it was while a hook shrinks it. */
#define local_vertices() ss_seen_vertices(emb)
#define local_neighbours(v) ss_seen_neighbours(emb, v)
#define is_local(v) ss_is_seen(emb, v)
#define add_vertex(v) ss_local_keep(only_in_init_local_graph, v)
#define add_edge(u, v) ss_local_join(only_in_init_local_graph, u, v) /* and both of its ends */
#define keep(v) ss_local_keep(only_in_update_local_graph, v)

/* Results. */
#define add(total, amount) ((void)(emb->miner->totals[ss_total_##total] += (amount)))
#define add_to_key(key, support) ss_support_map_add(emb->miner->call, &emb->miner->keys, key, support)
#define emit() ss_emit_embedding(only_in_process, SS_ROW_EMBEDDING)
#define key(...)                                                                                  \
    ({                                                                                            \
        _Static_assert(sizeof((int64_t[]){__VA_ARGS__}) == SS_KEY_PARTS * sizeof(int64_t),        \
                       "this key has another number of parts than was declared");                 \
        (ss_key){{__VA_ARGS__}};                                                                  \
    })

/* Domains. These names are taken only in a search that has get_domains. */
#ifdef SS_DOMAINS
#define add_to_domain(i, v, share) ss_add_to_domain(only_in_get_domains, i, v, share)
#define domain(i) ss_domain(only_in_measure_domains, i)
#define share(i, v) ss_share(only_in_measure_domains, i, v)
#endif

#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))

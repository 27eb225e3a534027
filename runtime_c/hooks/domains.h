/* A support that is a set of vertices for each of some numbers: its domains.
 *
 * Each thread files its members in a table, which leaves as rows. The rows of all threads and
 * machines come back sorted, and here they are merged and measured. Needs miner.h. */

/* An embedding with no vertices, which stands for its whole pattern. */
typedef struct {
    embedding pattern;
    int64_t size;
    int64_t *numbers; /* each member's domain, rising */
    vertex_t *members;
    support_t *shares;
} ss_domains;

SS_INLINE support_t ss_hook_measure_domains(const embedding *emb);

/* The place of the first member whose domain is not below this one. */
SS_STATIC int64_t ss_domain_start(const ss_domains *domains, int64_t number) {
    int64_t low = 0, high = domains->size;
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (domains->numbers[middle] < number) low = middle + 1;
        else high = middle;
    }
    return low;
}

SS_STATIC vertex_set ss_domain(const ss_domains *domains, int number) {
    const int64_t start = ss_domain_start(domains, number);
    return (vertex_set){domains->members + start, ss_domain_start(domains, number + 1LL) - start};
}

SS_STATIC support_t ss_share(const ss_domains *domains, int number, vertex_t v) {
    const vertex_set set = ss_domain(domains, number);
    if (!ss_is_member(set, v)) return 0;
    return domains->shares[set.at - domains->members + ss_rank_in(set, v)];
}

/* The minimum-image support. */
SS_STATIC int64_t ss_smallest_domain(const ss_domains *domains) {
    int64_t least = domains->size;
    for (int i = 0; i < domains->pattern.size; i++)
        if (ss_domain(domains, i).size < least) least = ss_domain(domains, i).size;
    return least;
}

SS_INLINE void ss_add_to_domain(ss_miner *miner, int number, vertex_t v, support_t share) {
    ss_support_map_add(miner->call, &miner->domains, (ss_key){{number, v}}, share);
}

/* Each of the sorted rows is a share in two cells, a domain's number and a vertex. */
SS_STATIC void ss_merge_domains(ss_domains *domains, const int64_t (*rows)[4], int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        support_t share;
        memcpy(&share, rows[i], sizeof share);
        if (i && rows[i][2] == rows[i - 1][2] && rows[i][3] == rows[i - 1][3]) {
            support_t *merged = &domains->shares[domains->size - 1];
            *merged = SS_REDUCE(*merged, share);
        } else {
            domains->numbers[domains->size] = rows[i][2];
            domains->members[domains->size] = rows[i][3];
            domains->shares[domains->size++] = share;
        }
    }
}

/* arrays: the rows, the pattern's links, and then the miner's.
 * numbers: the width of a row that leaves, the number of rows, the pattern's size and its depth. */
static void *ss_measure(void *argument) {
    static const vertex_t no_vertices[SS_SIZE];
    ss_call *call = argument;
    const int64_t count = call->numbers[1], size = call->numbers[2], depth = call->numbers[3];
    for (int64_t task, end; ss_claim(call, 1, &task, &end);) {
        ss_miner miner;
        ss_miner_start(&miner, call, call->arrays + 2);
        ss_domains domains = {
            .pattern = {&miner, size, depth, size, no_vertices, call->arrays[1]},
            .numbers = malloc((count + 1) * sizeof(int64_t)),
            .members = calloc(count + SS_SPARE, sizeof(vertex_t)),
            .shares = malloc((count + 1) * sizeof(support_t)),
        };
        if (!domains.numbers || !domains.members || !domains.shares) ss_stop(call, SS_NO_MEMORY);
        if (!ss_stopped(call)) {
            ss_merge_domains(&domains, call->arrays[0], count);
            ss_add_support(&miner, ss_hook_measure_domains(&domains.pattern));
        }
        free(domains.numbers), free(domains.members), free(domains.shares);
        ss_miner_finish(&miner);
    }
    return NULL;
}

int ss_measure_domains(ss_call *call) { return ss_parallel(call, ss_measure); }

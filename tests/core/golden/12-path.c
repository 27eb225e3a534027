/* v0-v1 v0-v9 v1-v2 v2-v3 v3-v4 v4-v5 v5-v6 v6-v7 v7-v8 v8-v11 v9-v10 v0<v7 */
static inline void sweep0_0(ss_worker *worker, vertex_t v0, uint64_t parts) {
    const ss_relation graph0 = ss_get_relation(worker, 0);
    count_t total0 = 0;
    if (ss_neighbours(graph0, v0).size < 2) return;
    const ss_list set0 = ss_neighbours(graph0, v0);
    if (set0.size < 2) return;
    for (uint32_t j1 = 0; j1 < set0.size; j1++) {
        if (!ss_is_own_turn(parts, j1)) continue;
        ss_prefetch(graph0, set0, j1, SS_WHOLE);
        const vertex_t v1 SS_UNUSED = set0.at[j1];
        if (ss_is_stopped(worker)) return;
        const ss_list set1 = ss_neighbours(graph0, v1);
        for (uint32_t j2 = 0; j2 < set1.size; j2++) {
            ss_prefetch(graph0, set1, j2, SS_WHOLE);
            const vertex_t v2 SS_UNUSED = set1.at[j2];
            if (ss_is_stopped(worker)) return;
            if (v2 == v0) continue;
            const ss_list set2 = ss_neighbours(graph0, v2);
            for (uint32_t j3 = 0; j3 < set2.size; j3++) {
                ss_prefetch(graph0, set2, j3, SS_WHOLE);
                const vertex_t v3 SS_UNUSED = set2.at[j3];
                if (ss_is_stopped(worker)) return;
                if (v3 == v0 || v3 == v1) continue;
                const ss_list set3 = ss_neighbours(graph0, v3);
                for (uint32_t j4 = 0; j4 < set3.size; j4++) {
                    ss_prefetch(graph0, set3, j4, SS_WHOLE);
                    const vertex_t v4 SS_UNUSED = set3.at[j4];
                    if (ss_is_stopped(worker)) return;
                    if (v4 == v0 || v4 == v1 || v4 == v2) continue;
                    const ss_list set4 = ss_neighbours(graph0, v4);
                    for (uint32_t j5 = 0; j5 < set4.size; j5++) {
                        ss_prefetch(graph0, set4, j5, SS_WHOLE);
                        const vertex_t v5 SS_UNUSED = set4.at[j5];
                        if (ss_is_stopped(worker)) return;
                        if (v5 == v0 || v5 == v1 || v5 == v2 || v5 == v3) continue;
                        const ss_list set5 = ss_neighbours(graph0, v5);
                        for (uint32_t j6 = 0; j6 < set5.size; j6++) {
                            ss_prefetch(graph0, set5, j6, SS_WHOLE);
                            const vertex_t v6 SS_UNUSED = set5.at[j6];
                            if (ss_is_stopped(worker)) return;
                            if (v6 == v0 || v6 == v1 || v6 == v2 || v6 == v3 || v6 == v4) continue;
                            const ss_list set6 = ss_greater_than(ss_neighbours(graph0, v6), v0);
                            for (uint32_t j7 = 0; j7 < set6.size; j7++) {
                                ss_prefetch(graph0, set6, j7, SS_WHOLE);
                                const vertex_t v7 SS_UNUSED = set6.at[j7];
                                if (ss_is_stopped(worker)) return;
                                if (v7 == v1 || v7 == v2 || v7 == v3 || v7 == v4 || v7 == v5) continue;
                                const ss_list set7 = ss_neighbours(graph0, v7);
                                for (uint32_t j8 = 0; j8 < set7.size; j8++) {
                                    ss_prefetch(graph0, set7, j8, SS_WHOLE);
                                    const vertex_t v8 SS_UNUSED = set7.at[j8];
                                    if (ss_is_stopped(worker)) return;
                                    if (v8 == v0 || v8 == v1 || v8 == v2 || v8 == v3 || v8 == v4 || v8 == v5 || v8 == v6) continue;
                                    count_t sum0 = 0;
                                    const bool taken8 = ss_holds(ss_neighbours(graph0, v8), v0);
                                    const bool taken9 = ss_holds(ss_neighbours(graph0, v8), v1);
                                    const bool taken10 = ss_holds(ss_neighbours(graph0, v8), v2);
                                    const bool taken11 = ss_holds(ss_neighbours(graph0, v8), v3);
                                    const bool taken12 = ss_holds(ss_neighbours(graph0, v8), v4);
                                    const bool taken13 = ss_holds(ss_neighbours(graph0, v8), v5);
                                    const bool taken14 = ss_holds(ss_neighbours(graph0, v8), v6);
                                    const ss_list set9 = ss_neighbours(graph0, v8);
                                    ss_marks *const marks0 = ss_mark(ss_get_marks(worker, 0), set9);
                                    for (uint32_t j9 = 0; j9 < set0.size; j9++) {
                                        ss_prefetch(graph0, set0, j9, SS_WHOLE);
                                        const vertex_t v9 SS_UNUSED = set0.at[j9];
                                        if (ss_is_stopped(worker)) return;
                                        if (v9 == v1 || v9 == v2 || v9 == v3 || v9 == v4 || v9 == v5 || v9 == v6 || v9 == v7 || v9 == v8) continue;
                                        const bool taken0 = ss_holds(ss_neighbours(graph0, v9), v1);
                                        const bool taken1 = ss_holds(ss_neighbours(graph0, v9), v2);
                                        const bool taken2 = ss_holds(ss_neighbours(graph0, v9), v3);
                                        const bool taken3 = ss_holds(ss_neighbours(graph0, v9), v4);
                                        const bool taken4 = ss_holds(ss_neighbours(graph0, v9), v5);
                                        const bool taken5 = ss_holds(ss_neighbours(graph0, v9), v6);
                                        const bool taken6 = ss_holds(ss_neighbours(graph0, v9), v7);
                                        const bool taken7 = ss_holds(ss_neighbours(graph0, v9), v8);
                                        const ss_list set8 = ss_neighbours(graph0, v9);
                                        const bool taken15 = ss_holds(ss_neighbours(graph0, v8), v9);
                                        const bool taken16 = ss_holds(ss_neighbours(graph0, v8), v1) && ss_holds(ss_neighbours(graph0, v9), v1);
                                        const bool taken17 = ss_holds(ss_neighbours(graph0, v8), v2) && ss_holds(ss_neighbours(graph0, v9), v2);
                                        const bool taken18 = ss_holds(ss_neighbours(graph0, v8), v3) && ss_holds(ss_neighbours(graph0, v9), v3);
                                        const bool taken19 = ss_holds(ss_neighbours(graph0, v8), v4) && ss_holds(ss_neighbours(graph0, v9), v4);
                                        const bool taken20 = ss_holds(ss_neighbours(graph0, v8), v5) && ss_holds(ss_neighbours(graph0, v9), v5);
                                        const bool taken21 = ss_holds(ss_neighbours(graph0, v8), v6) && ss_holds(ss_neighbours(graph0, v9), v6);
                                        const uint32_t size0 = ss_intersect_size(marks0, ss_neighbours(graph0, v9));
                                        sum0 = ss_plus(sum0, ss_choose_apart((set8.size - 1 - taken0 - taken1 - taken2 - taken3 - taken4 - taken5 - taken6 - taken7), 1, (set9.size - 1 - taken8 - taken9 - taken10 - taken11 - taken12 - taken13 - taken14 - taken15), 1, (size0 - taken8 - taken16 - taken17 - taken18 - taken19 - taken20 - taken21 - taken6)));
                                    }
                                    total0 = ss_plus(total0, sum0);
                                }
                            }
                        }
                    }
                }
            }
        }
    }
    ss_keep_total(worker, 0, total0);
}

static void sweep0_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    for (vertex_t v0 = first; v0 < last && !ss_is_stopped(worker); v0++) {
        sweep0_0(worker, v0, parts);
    }
}

int sweep0(ss_call *call) {
    static const ss_needs needs = {
        .sweep = sweep0_roots,
        .marks = 1,
        .totals = 1,
    };
    return ss_sweep(call, &needs);
}

/* The operations of the lowered form, and how the interpreter does each.
 *
 * This is their one list: the assembler numbers them in this order. Operand 0 is where a result
 * goes, or where a jump leads. NUMBER(i), LIST(i) and the like read the register of operand i, and
 * LITERAL(i) is the operand itself. A generated kernel calls the same routines by the same names.
 */

/* ---- A thread's slots, which are bound to registers once. ---- */
OP(get_input, POINTER_IS(ss_get_input(worker, LITERAL(1))))
OP(get_relation, POINTER_IS(worker->arrays + SS_INPUTS + LITERAL(1)))
OP(get_index, POINTER_IS(worker->arrays + SS_INPUTS + LITERAL(1)))
OP(get_number, NUMBER_IS(ss_get_number(worker, LITERAL(1))))
OP(get_output, POINTER_IS(ss_get_output(worker, LITERAL(1))))
OP(get_buffer, POINTER_IS(ss_get_buffer(worker, LITERAL(1))))
OP(get_places, POINTER_IS(ss_get_places(worker, LITERAL(1))))
OP(get_matrix, POINTER_IS(ss_get_matrix(worker, LITERAL(1))))
OP(get_marks, POINTER_IS(ss_get_marks(worker, LITERAL(1))))
OP(get_local_adjacency, POINTER_IS(ss_get_local_adjacency(worker, LITERAL(1))))
OP(get_fringe, POINTER_IS(ss_get_fringe(worker, LITERAL(1))))
OP(get_accumulator, ACCUMULATOR_IS(ss_get_accumulator(worker, LITERAL(1))))
OP(get_narrow_accumulator, ACCUMULATOR_IS(ss_get_narrow_accumulator(worker, LITERAL(1))))
OP(get_bits, POINTER_IS(ss_new_bits(worker, LITERAL(1))))
OP(constant, NUMBER_IS((uint64_t)(uint32_t)LITERAL(1) << 32 | (uint32_t)LITERAL(2)))
OP(vertex_count, NUMBER_IS(ss_vertex_count(worker)))
OP(is_contended, NUMBER_IS(ss_is_contended(worker)))
/* Says whether a set may be flagged, and whether it may be searched by galloping. */
OP(restrict_marks, MARKS(1)->never_flag = !LITERAL(2), MARKS(1)->never_gallop = !LITERAL(3))

/* ---- Control. Every loop ends its turn with a look for a request to stop. ---- */
OP(halt, return)
OP(jump, JUMP)
OP(jump_if, if (NUMBER(1)) JUMP)
OP(jump_unless, if (!NUMBER(1)) JUMP)
OP(jump_if_less, if (NUMBER(1) < NUMBER(2)) JUMP)
OP(jump_unless_less, if (NUMBER(1) >= NUMBER(2)) JUMP)
OP(jump_if_equal, if (NUMBER(1) == NUMBER(2)) JUMP)
OP(jump_unless_equal, if (NUMBER(1) != NUMBER(2)) JUMP)
OP(next_root, if (++NUMBER(1) < last && !ss_is_stopped(worker)) JUMP)
/* Starts a loop, and goes to the instruction at its end that takes each next vertex. */
OP(enter_list, NUMBER(1) = UINT32_MAX; JUMP)
OP(enter_bits, NUMBER(1) = 0, REGISTER(1).word = -1; JUMP)
/* Operands: the vertex, its position, the list, whether the loop is strided, what to prefetch. */
OP(next_in_list, {
    const ss_list list = LIST(3);
    uint32_t j = NUMBER(2) + 1;
    if (parts != SS_ALL_PARTS && LITERAL(4))
        while (j < list.size && !ss_is_own_turn(parts, j)) j++;
    if (j < list.size) {
        if (ss_is_stopped(worker)) return;
        if (LITERAL(5)) ss_prefetch(RELATION(5), list, j, LITERAL(6));
        NUMBER(1) = list.at[j], NUMBER(2) = j;
        JUMP;
    }
})
OP(next_in_bits, {
    uint64_t left = NUMBER(2);
    while (!left && REGISTER(2).word + 1 < W)
        left = BITS(3)[++REGISTER(2).word] & (LITERAL(4) ? parts : SS_ALL_PARTS);
    if (left) {
        if (ss_is_stopped(worker)) return;
        NUMBER(1) = 64 * REGISTER(2).word + __builtin_ctzll(left), NUMBER(2) = left & (left - 1);
        JUMP;
    }
})

/* ---- Lists. A list's register holds its size as a number. ---- */
OP(neighbours, LIST_IS(ss_neighbours(RELATION(1), NUMBER(2))))
OP(lesser_neighbours, LIST_IS(ss_lesser_neighbours(RELATION(1), NUMBER(2))))
OP(greater_neighbours, LIST_IS(ss_greater_neighbours(RELATION(1), NUMBER(2))))
OP(less_than, LIST_IS(ss_less_than(LIST(1), NUMBER(2))))
OP(greater_than, LIST_IS(ss_greater_than(LIST(1), NUMBER(2))))
OP(member, NUMBER_IS(ss_member(LIST(1), NUMBER(2))))
OP(rank, NUMBER_IS(ss_rank(LIST(1), NUMBER(2))))
OP(holds, NUMBER_IS(ss_holds(LIST(1), NUMBER(2))))
OP(mark, POINTER_IS(ss_mark(MARKS(1), LIST(2))))
OP(intersect, LIST_IS(ss_intersect(MARKS(1), LIST(2), POINTER(3))))
OP(intersect_first_size, NUMBER_IS(ss_intersect_first_size(MARKS(1), LIST(2), NUMBER(3))))
OP(intersect_size, NUMBER_IS(ss_intersect_size(MARKS(1), LIST(2))))
OP(subtract, LIST_IS(ss_subtract(LIST(1), MARKS(2), POINTER(3))))
OP(forget_rows, POINTER_IS(ss_forget_rows(POINTER(1))))
OP(local_row, LIST_IS(ss_local_row(POINTER(1), MARKS(2), RELATION(3), NUMBER(4), POINTER(5))))
OP(common, LIST_IS(ss_common(INDEX(1), RELATION(2), NUMBER(3), NUMBER(4))))
OP(prefetch_common, ss_prefetch_common(INDEX(1), RELATION(2), NUMBER(3), LIST(4)))
OP(independent_sets, NUMBER_IS(ss_independent_sets(worker, RELATION(1), LIST(2), POINTER(3), NUMBER(4))))

/* ---- Bit sets over the root's local vertices. Their registers hold their sizes too. ---- */
OP(enter_locals, W = ss_width(NUMBER(1)))
OP(matrix_limit, NUMBER_IS(worker->numbers[SS_MATRIX_LIMIT]))
OP(fill_triangle, POINTER_IS(ss_fill_triangle(worker, POINTER(1), LIST(2), RELATION(3), W)))
OP(fill_matrix, POINTER_IS(ss_fill_matrix(worker, POINTER(1), LIST(2), RELATION(3), RELATION(4), W)))
OP(find_fringe, LIST_IS(ss_find_fringe(POINTER(1), ACCUMULATOR(2), LIST(3), RELATION(4), NUMBER(5), W)))
OP(fringe_row, POINTER_IS(ss_fringe_row(POINTER(1), NUMBER(2), NUMBER(3), LIST(4), RELATION(5), W)))
OP(listed_row, LIST_IS(ss_listed_row(POINTER(1), BITS(2), NUMBER(3), POINTER(4), W)))
/* The members of set 1 that are in row 3 of matrix 2, or if operand 4 is set that are not. */
OP(and_row, AND(BITS(1)[w] & (ROW(2, 3)[w] ^ INVERTED(4))))
/* Those below bit 2 + operand 3, or if operand 4 is set the others. */
OP(and_below, AND(BITS(1)[w] & (SS_BITS_BELOW(NUMBER(2) + LITERAL(3)) ^ INVERTED(4))))
OP(and_row_below, AND(BITS(1)[w] & (ROW(2, 3)[w] ^ INVERTED(4)) &
                      (SS_BITS_BELOW(NUMBER(5) + LITERAL(6)) ^ INVERTED(7))))
OP(bits_edges, BY_WIDTH(NUMBER_IS(NUMBER(4) ? ss_bits_edges(BITS(1), BITS(2), BITS(3), true, W)
                                            : ss_bits_edges(BITS(1), BITS(2), BITS(3), false, W))))
OP(count_cliques, NUMBER_IS(ss_count_cliques(worker, BITS(1), BITS(2), NUMBER(3), W)))
OP(has_clique, NUMBER_IS(ss_has_clique(worker, BITS(1), BITS(2), NUMBER(3), W)))

/* ---- Arithmetic. ---- */
OP(copy, NUMBER_IS(NUMBER(1)))
OP(successor, NUMBER_IS(NUMBER(1) + 1))
OP(half, NUMBER_IS(NUMBER(1) / 2))
OP(difference, NUMBER_IS(NUMBER(1) - NUMBER(2)))
OP(product, NUMBER_IS(NUMBER(1) * NUMBER(2)))
OP(times, NUMBER_IS(ss_times(NUMBER(1), NUMBER(2))))
OP(choose, NUMBER_IS(ss_choose(NUMBER(1), NUMBER(2))))
OP(choose_apart, NUMBER_IS(ss_choose_apart(NUMBER(1), NUMBER(2), NUMBER(3), NUMBER(4), NUMBER(5))))
OP(add, NUMBER(1) += NUMBER(2))
OP(add_product, NUMBER(1) += NUMBER(2) * NUMBER(3))
OP(checked_add, NUMBER(1) = ss_plus(NUMBER(1), NUMBER(2)))

/* ---- Tables and accumulators. ---- */
OP(entry, NUMBER_IS(((const count_t *)POINTER(1))[(size_t)NUMBER(2)]))
OP(narrow_entry, NUMBER_IS(((const uint32_t *)POINTER(1))[(size_t)NUMBER(2)]))
OP(is_among, NUMBER_IS(ss_is_among(POINTER(1), NUMBER(2))))
OP(place, NUMBER_IS(ss_place(RELATION(1), LIST(2), NUMBER(3))))
OP(note_places, NUMBER_IS(ss_note_places(POINTER(1), RELATION(2), LIST(3))))
OP(noted_place, NUMBER_IS(ss_noted_place(NUMBER(1), POINTER(2), NUMBER(3))))
OP(store, ss_store(POINTER(1), NUMBER(2), NUMBER(3), NUMBER(4)))
OP(store_narrow, ss_store_narrow(POINTER(1), NUMBER(2), NUMBER(3), NUMBER(4)))
OP(open_accumulator, {
    *ACCUMULATOR(1) = ss_open_accumulator(*ACCUMULATOR(1), NUMBER(2), NUMBER(3));
    REGISTER(0) = REGISTER(1);
})
OP(accumulate, ss_accumulate(ACCUMULATOR(1), NUMBER(2), NUMBER(3)))
OP(accumulate_list, ss_accumulate_list(ACCUMULATOR(1), LIST(2), NUMBER(3)))
OP(settle, ss_settle(ACCUMULATOR(1)))
OP(check_density, ss_check_density(ACCUMULATOR(1)))
OP(lookup, NUMBER_IS(ss_lookup(ACCUMULATOR(1), NUMBER(2))))
OP(keys, LIST_IS(ss_keys(ACCUMULATOR(1))))
OP(clear, ss_clear(ACCUMULATOR(1)))

/* ---- Innermost loops, a whole list at a time: see columns.h. ---- */
/* A table's entries for the edges to a list's members: table, relation, list, bytes. */
OP(column_along, POINTER_IS((char *)POINTER(1) + ss_place(RELATION(2), LIST(3), 0) * LITERAL(4)))
/* A table's entries from an offset, through a map of places: table, offset, map, bytes. */
OP(column_through, POINTER_IS((char *)POINTER(1) + (size_t)NUMBER(2) * LITERAL(4));
   REGISTER(0).places = POINTER(3))
/* An accumulator's keys, or if it is dense their whole range, which only `sum_columns` can read. */
OP(touched, ss_touched(&REGISTER(0), ACCUMULATOR(1)))
OP(list_of_bits, LIST_IS(ss_list_of_bits(BITS(1), W, POINTER(0))))
OP(get_list, POINTER_IS(ss_take(worker, worker->numbers[SS_MATRIX_LIMIT] + 64, sizeof(vertex_t))))
OP(sum_columns, NUMBER(0) += NUMBER(2) * ss_sum_columns(registers, at, parts))
OP(accumulate_columns, ss_accumulate_columns(registers, at, parts))
OP(store_columns, ss_store_columns(registers, at, parts))

/* ---- Joint conditions: see conditions.h. ---- */
OP(bind, ss_bind(worker, NUMBER(1), NUMBER(2)))
OP(timely, LIST_IS(ss_timely(worker, POINTER(1), POINTER(2), LIST(3), POINTER(4))))
OP(joint_ways, NUMBER_IS(ss_joint_ways(worker, POINTER(1), POINTER(2))))

/* ---- Results. ---- */
OP(keep_total, ss_keep_total(worker, NUMBER(1), NUMBER(2)))
OP(count_turn, ss_count_turn(worker, NUMBER(1), NUMBER(2)))
OP(found, ss_found(worker, NUMBER(1)))
/* A match is written into a draft, where its outer vertices stay, and copied out when whole. */
OP(get_draft, POINTER_IS(ss_take(worker, LITERAL(1), sizeof(int64_t))))
OP(draft_id, ((int64_t *)POINTER(0))[(size_t)NUMBER(1)] = ss_id(POINTER(2), NUMBER(3)))
OP(emit, {
    int64_t *const match = ss_next_match(worker, LITERAL(2));
    if (!match) return;
    for (int column = 0; column < LITERAL(2); column++)
        match[column] = ((volatile int64_t *)POINTER(1))[column]; /* memcpy would be slower */
})

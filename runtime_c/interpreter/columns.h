/* Innermost loops as single instructions, which is what keeps the interpreter near compiled speed.
 *
 * A column is a table or an accumulator, as read along a list. Each routine takes the product of up
 * to three for every member, and sums, accumulates or stores it. The common forms get a loop of
 * their own, in which the forms are constants; all others share one that tests them as it goes.
 *
 * Operands: the target, the list, a factor for the whole loop, three columns, the forms, and for a
 * store whether it must be atomic.
 */

/* A column's form is how it is indexed, plus SS_WIDE_CELLS unless its cells have 32 bits. */
enum { SS_NO_COLUMN, SS_BY_POSITION, SS_BY_MEMBER, SS_BY_PLACE, SS_WIDE_CELLS };

/* The forms operand has a digit for each of the three columns, one for the target, and a flag. */
enum { SS_FORM_BITS = 3, SS_STRIDED = 1 << 12 };

#define FORM(forms, column) ((forms) >> SS_FORM_BITS * (column) & 7)
#define FORMS(first, second) ((first) | (second) << SS_FORM_BITS)

typedef struct {
    const void *cells;
    const uint32_t *places;
} ss_column;

typedef struct {
    ss_list list;
    ss_column columns[3];
    uint64_t turns; /* a bit for each position modulo SS_PARTS that this task takes */
} ss_columns;

SS_INLINE size_t ss_cell(ss_column column, int form, ss_list list, size_t j) {
    const int by = form & ~SS_WIDE_CELLS;
    return by == SS_BY_POSITION ? j : by == SS_BY_MEMBER ? list.at[j] : column.places[list.at[j]];
}

SS_INLINE count_t ss_read(ss_column column, int form, ss_list list, size_t j) {
    if (!form) return 1;
    const size_t cell = ss_cell(column, form, list, j);
    if (form & SS_WIDE_CELLS) return ((const count_t *)column.cells)[cell];
    return ((const uint32_t *)column.cells)[cell];
}

SS_INLINE count_t ss_column_product(const ss_columns *loop, int forms, size_t j) {
    return ss_read(loop->columns[0], FORM(forms, 0), loop->list, j) *
           ss_read(loop->columns[1], FORM(forms, 1), loop->list, j) *
           ss_read(loop->columns[2], FORM(forms, 2), loop->list, j);
}

/* Gives the forms, which are strided only if this task really lacks some turns. */
SS_INLINE int ss_open_columns(ss_columns *loop, ss_register *registers, const ss_instruction *at,
                              uint64_t parts) {
    *loop = (ss_columns){LIST(1),
                         {{POINTER(3), REGISTER(3).places},
                          {POINTER(4), REGISTER(4).places},
                          {POINTER(5), REGISTER(5).places}},
                         parts};
    return parts == SS_ALL_PARTS ? LITERAL(6) & ~SS_STRIDED : LITERAL(6);
}

#define EACH_TURN(loop, forms)                                                                     \
    for (size_t j = 0; j < (loop)->list.size; j++)                                                 \
        if (!((forms) & SS_STRIDED) || ss_is_own_turn((loop)->turns, j))

/* CASE for each form of one column that is worth a loop of its own, with the others as given. */
#define EACH_FORM(CASE, others)                                                                    \
    CASE(SS_BY_POSITION | (others))                                                                \
    CASE(SS_BY_MEMBER | (others))                                                                  \
    CASE(SS_BY_POSITION | SS_WIDE_CELLS | (others))                                                \
    CASE(SS_BY_MEMBER | SS_WIDE_CELLS | (others))

SS_INLINE count_t ss_sum_as(const ss_columns *loop, int forms) {
    count_t sum = 0;
    EACH_TURN(loop, forms) sum += ss_column_product(loop, forms, j);
    return sum;
}

SS_INLINE void ss_touched(ss_register *keys, const ss_accumulator *sums) {
    keys->pointer = sums->dense ? NULL : sums->keys;
    keys->number = ss_touched_count(sums), keys->low = sums->low;
}

static __attribute__((noinline)) count_t ss_sum_columns(ss_register *registers,
                                                        const ss_instruction *at, uint64_t parts) {
    ss_columns loop;
    int forms = ss_open_columns(&loop, registers, at, parts);
    if (!loop.list.at) /* a range of keys, whose cells lie side by side */
        for (int i = 0; i < 3 && FORM(forms, i); i++) {
            const size_t bytes = FORM(forms, i) & SS_WIDE_CELLS ? sizeof(count_t) : sizeof(uint32_t);
            loop.columns[i].cells = (const char *)loop.columns[i].cells + REGISTER(1).low * bytes;
            forms += (SS_BY_POSITION - SS_BY_MEMBER) * (1 << SS_FORM_BITS * i);
        }
#define CASE(known)                                                                                \
    case known:                                                                                    \
        return ss_sum_as(&loop, known);
    switch (forms) {
        EACH_FORM(CASE, 0)
        /* The assembler puts the greater form first. */
        EACH_FORM(CASE, FORMS(0, SS_BY_POSITION))
        CASE(FORMS(SS_BY_MEMBER, SS_BY_MEMBER))
        CASE(FORMS(SS_BY_POSITION | SS_WIDE_CELLS, SS_BY_MEMBER))
        CASE(FORMS(SS_BY_MEMBER | SS_WIDE_CELLS, SS_BY_MEMBER))
        CASE(FORMS(SS_BY_POSITION | SS_WIDE_CELLS, SS_BY_POSITION | SS_WIDE_CELLS))
        CASE(FORMS(SS_BY_MEMBER | SS_WIDE_CELLS, SS_BY_POSITION | SS_WIDE_CELLS))
        CASE(FORMS(SS_BY_MEMBER | SS_WIDE_CELLS, SS_BY_MEMBER | SS_WIDE_CELLS))
        CASE(SS_BY_PLACE)
    }
#undef CASE
    return ss_sum_as(&loop, forms);
}

SS_INLINE void ss_accumulate_as(const ss_columns *loop, int forms, ss_accumulator *target,
                                count_t factor, size_t bytes, bool dense) {
    ss_accumulator sums = *target;
    sums.bytes = bytes, sums.dense = dense;
    EACH_TURN(loop, forms)
        ss_accumulate(&sums, loop->list.at[j], factor * ss_column_product(loop, forms, j));
    target->size = sums.size;
}

static __attribute__((noinline)) void ss_accumulate_columns(ss_register *registers,
                                                            const ss_instruction *at,
                                                            uint64_t parts) {
    ss_columns loop;
    const int forms = ss_open_columns(&loop, registers, at, parts);
    ss_accumulator *const sums = ACCUMULATOR(0);
#define AS(known, bytes)                                                                           \
    sums->dense ? ss_accumulate_as(&loop, known, sums, NUMBER(2), bytes, true)                     \
                : ss_accumulate_as(&loop, known, sums, NUMBER(2), bytes, false)
#define CASE(known)                                                                                \
    case known:                                                                                    \
        AS(known, sizeof(count_t));                                                                \
        return;
    if (sums->bytes == sizeof(uint32_t) && !forms) {
        AS(0, sizeof(uint32_t));
        return;
    }
    if (sums->bytes == sizeof(count_t)) switch (forms) {
            CASE(0)
            EACH_FORM(CASE, 0)
        }
#undef CASE
#undef AS
    ss_accumulate_as(&loop, forms, sums, NUMBER(2), sums->bytes, sums->dense);
}

SS_INLINE void ss_store_as(const ss_columns *loop, int forms, ss_column target, count_t factor,
                           bool atomic) {
    EACH_TURN(loop, forms) {
        const size_t cell = ss_cell(target, FORM(forms, 3), loop->list, j);
        const count_t value = factor * ss_column_product(loop, forms, j);
        if (FORM(forms, 3) & SS_WIDE_CELLS) ss_store((count_t *)target.cells, cell, value, atomic);
        else ss_store_narrow((uint32_t *)target.cells, cell, value, atomic);
    }
}

static __attribute__((noinline)) void ss_store_columns(ss_register *registers,
                                                       const ss_instruction *at, uint64_t parts) {
    ss_columns loop;
    const int forms = ss_open_columns(&loop, registers, at, parts);
    const ss_column target = {POINTER(0), REGISTER(0).places};
#define INTO(form) ((form) << 3 * SS_FORM_BITS)
#define CASE(known)                                                                                \
    case known:                                                                                    \
        ss_store_as(&loop, known, target, NUMBER(2), false);                                       \
        return;
    if (!NUMBER(7)) switch (forms) {
            CASE(INTO(SS_BY_POSITION))
            CASE(INTO(SS_BY_MEMBER))
            CASE(INTO(SS_BY_PLACE))
            CASE(INTO(SS_BY_POSITION | SS_WIDE_CELLS))
            CASE(INTO(SS_BY_MEMBER | SS_WIDE_CELLS))
            CASE(INTO(SS_BY_PLACE | SS_WIDE_CELLS))
            EACH_FORM(CASE, INTO(SS_BY_POSITION | SS_WIDE_CELLS))
            EACH_FORM(CASE, INTO(SS_BY_MEMBER | SS_WIDE_CELLS))
        }
#undef CASE
#undef INTO
    ss_store_as(&loop, forms, target, NUMBER(2), NUMBER(7));
}

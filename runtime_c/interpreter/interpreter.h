/* Runs a sweep's bytecode, with the tasks, the arguments and the routines of its compiled form.
 *
 * It is a register machine with direct threading. Bytecode is 32-bit words: the amounts of
 * `ss_needs`, each `ss_output`, and then the instructions. Those up to the first `halt` bind slots
 * and constants, and run once on each thread; the rest run for each claim of roots.
 */
#define SS_USE_SIMD 1
#define SS_USE_MARKS (!marks->never_flag)
#define SS_USE_GALLOP (!marks->never_gallop)
#define SS_HELPER SS_INLINE

#include "call.h"
#include "lists.h"
#include "marks.h"
#include "counts.h"
#include "tables.h"
#include "bits.h"
#include "fringe.h"
#include "conditions.h"
#include "worker.h"
#include "slots.h"
#include "dense_cliques.h"
#include "cliques.h"
#include "independent.h"
#include "index.h"
#include "interpreter/registers.h"
#include "interpreter/columns.h"

typedef struct {
    ss_register *registers;
    ss_instruction *search; /* in the thread's own copy of the code, what runs for each claim */
} ss_machine;

/* Room for any bit set of this sweep, full if asked. */
static uint64_t *ss_new_bits(ss_worker *worker, bool full) {
    const size_t words = ss_width(worker->numbers[SS_MATRIX_LIMIT] + 64);
    uint64_t *set = ss_take(worker, words, sizeof *set);
    return set && full ? memset(set, 0xff, words * sizeof *set) : set;
}

/* Does the statement with W a constant, where sets are short. */
#define AT_WIDTH(words, ...)                                                                       \
    {                                                                                              \
        const int W = (words);                                                                     \
        __VA_ARGS__;                                                                               \
    }
#define BY_WIDTH(...)                                                                              \
    const int quads = W / 4;                                                                       \
    if (W == 1) AT_WIDTH(1, __VA_ARGS__)                                                           \
    else if (W == 2) AT_WIDTH(2, __VA_ARGS__)                                                      \
    else if (W == 4) AT_WIDTH(4, __VA_ARGS__)                                                      \
    else AT_WIDTH(4 * quads, __VA_ARGS__)

#define ROW(rows, bit) SS_ROW(BITS(rows), NUMBER(bit))
#define INVERTED(i) (-(uint64_t)LITERAL(i))
#define AND(word_w)                                                                                \
    BY_WIDTH({                                                                                     \
        uint64_t *restrict const set = BITS(0);                                                    \
        uint32_t size = 0;                                                                         \
        SS_EACH_WORD size += __builtin_popcountll(set[w] = (word_w));                              \
        NUMBER_IS(size);                                                                           \
    })

#define JUMP goto *(at = (ss_instruction *)((char *)at + LITERAL(0)))->handler

/* Runs from `at` to a `halt`. With `unlinked` instructions, it first gives those their handlers. */
static SS_ONE_COPY void ss_execute(ss_worker *worker, ss_register *registers, ss_instruction *at,
                                   int unlinked, vertex_t last, uint64_t parts) {
    int W = 1;
    enum { FIRST_OPERATION = __COUNTER__ + 1 };
#define OP(name, ...)                                                                              \
    case __COUNTER__ - FIRST_OPERATION:                                                            \
        at[unlinked].handler = &&do_##name;                                                        \
        break;                                                                                     \
    do_##name: {                                                                                   \
        __VA_ARGS__;                                                                               \
    }                                                                                              \
        goto *(++at)->handler;
    while (unlinked--) switch (at[unlinked].operation) {
#include "interpreter/operations.h"
        }
    goto *at->handler;
}

static void ss_interpret_roots(ss_worker *worker, vertex_t first, vertex_t last, uint64_t parts) {
    const ss_machine *machine = worker->state;
    ss_register *registers = machine->registers;
    registers[SS_ROOT].number = first;
    registers[SS_IS_FIRST_PART].number = parts & 1;
    registers[SS_IS_SHARED_ROOT].number = parts != SS_ALL_PARTS;
    ss_execute(worker, registers, machine->search, 0, last, parts);
}

static void ss_start_machine(ss_worker *worker) {
    const ss_needs *needs = worker->needs;
    ss_machine *machine = worker->state = ss_take(worker, 1, sizeof *machine);
    ss_register *registers = ss_take(worker, needs->registers, sizeof *registers);
    ss_instruction *code = ss_take(worker, needs->instructions, sizeof *code);
    if (worker->starved) return;
    memcpy(code, needs->output + needs->outputs, needs->instructions * sizeof *code);
    *machine = (ss_machine){registers, code + needs->bindings};
    ss_execute(worker, registers, code, needs->instructions, 0, SS_ALL_PARTS);
}

int ss_interpret(ss_call *call) {
    const char *bytecode = call->arrays[SS_BYTECODE];
    const size_t amounts = offsetof(ss_needs, bindings) + sizeof(int32_t);
    ss_needs needs = {.sweep = ss_interpret_roots,
                      .output = (const ss_output *)(bytecode + amounts),
                      .start = ss_start_machine};
    memcpy(&needs, bytecode, amounts);
    return ss_sweep(call, &needs);
}

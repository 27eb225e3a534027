/* The interpreter's state: registers, and instructions whose operands are offsets into them. */

enum { SS_OPERANDS = 8 };

/* The registers that the interpreter itself sets. Register 0 is never used, so 0 can mean none. */
enum { SS_NO_REGISTER, SS_ROOT, SS_IS_FIRST_PART, SS_IS_SHARED_ROOT, SS_FIRST_FREE_REGISTER };

typedef struct {
    _Alignas(32) count_t number; /* or the size of a list or a bit set */
    void *pointer;
    union {
        ss_accumulator *accumulator; /* whose cells `pointer` has */
        const uint32_t *places;      /* through which a column is read */
        int64_t word;                /* that a loop over bits has reached */
        size_t low;                  /* of a range of keys */
    };
} ss_register;

enum { SS_REGISTER_BYTES = 32 };
_Static_assert(sizeof(ss_register) == SS_REGISTER_BYTES, "the assembler counts in bytes");

typedef struct {
    union {
        int64_t operation;   /* its place in operations.h, as it arrives */
        const void *handler; /* its code, once the thread has linked its own copy */
    };
    int32_t operands[SS_OPERANDS];
} ss_instruction;

/* These are for code that has `registers`, and the instruction `at`. */
#define LITERAL(i) (at->operands[i])
#define REGISTER(i) (*(ss_register *)((char *)registers + LITERAL(i)))
#define NUMBER(i) REGISTER(i).number
#define POINTER(i) REGISTER(i).pointer
#define LIST(i) ((ss_list){POINTER(i), NUMBER(i)})
#define BITS(i) ((uint64_t *)POINTER(i))
#define MARKS(i) ((ss_marks *)POINTER(i))
#define RELATION(i) ss_swept_relation(worker, POINTER(i))
#define INDEX(i) ss_index_at(POINTER(i), 0)
#define ACCUMULATOR(i) REGISTER(i).accumulator

#define NUMBER_IS(value) (NUMBER(0) = (value))
#define POINTER_IS(value) (POINTER(0) = (void *)(value))
#define LIST_IS(value)                                                                             \
    do {                                                                                           \
        const ss_list result = (value);                                                            \
        POINTER_IS(result.at), NUMBER_IS(result.size);                                             \
    } while (0)
#define ACCUMULATOR_IS(value)                                                                      \
    if ((ACCUMULATOR(0) = ss_take(worker, 1, sizeof(ss_accumulator))))                             \
    *ACCUMULATOR(0) = (value), POINTER_IS(ACCUMULATOR(0)->cells)

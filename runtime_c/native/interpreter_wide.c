/* The interpreter and the steps that read or write counts, for counts of 128 bits. */
#define count_t wide_t

#include "interpreter/interpreter.h"
#include "mirror.h"
#include "combine.h"

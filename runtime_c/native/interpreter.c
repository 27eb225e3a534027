/* The interpreter and the steps that know no pattern, for counts of 64 bits. */
#define count_t uint64_t

#include "interpreter/interpreter.h"
#include "mirror.h"
#include "combine.h"
#include "index_steps.h"
#include "clique_sizes.h"

"""Turns a plan's totals into tables, with each root's share in its own entry."""

from dataclasses import replace

from sandslash_compiler.analysis.shape import Weight
from sandslash_compiler.ir.nest import AddTotal, AddToVertex, Nest, Sum
from sandslash_compiler.ir.program import Program
from sandslash_compiler.ir.tables import Table


def totals_by_root(program: Program) -> Program:
    """The same counts, with formulas whose terms are tables of vertices."""
    first = len(program.tables)
    nests, totals = [], 0
    for nest in program.nests:
        match nest.actions:
            case (AddTotal(total),):
                nests.append(replace(_folded(nest), actions=(AddToVertex(first + total, 0),)))
                totals = max(totals, total + 1)
                if program.wide and program.searches:
                    nests.append(
                        nest
                    )  # only a total is checked for overflow, and no entry passes it
            case _:
                nests.append(nest)
    formulas = tuple(
        each._replace(terms=tuple((Weight(first + w.table, 0), times) for w, times in each.terms))
        for each in program.formulas
    )
    tables = program.tables + (Table(),) * totals
    return replace(program, nests=tuple(nests), formulas=formulas, tables=tables)


def _folded(nest: Nest) -> Nest:
    """The last loop as a sum, which has quicker forms than a store on each turn."""
    *outer, last = nest.loops
    if len(outer) < 3:
        return nest
    return replace(
        nest, loops=(*outer[:-1], replace(outer[-1], factors=(*outer[-1].factors, Sum(last))))
    )

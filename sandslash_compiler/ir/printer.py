"""Shapes and nests in print. Labels are left out, so the text is safe in a C comment."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from sandslash_compiler.analysis.constraints import EdgeConstraint
from sandslash_compiler.analysis.shape import Shape, Weight
from sandslash_compiler.ir.nest import (
    Accumulator,
    Action,
    AddToEdge,
    AddTotal,
    AddToVertex,
    Adjacent,
    Candidates,
    CliqueCount,
    Constant,
    EdgeValue,
    Emit,
    IndependentSets,
    Lookup,
    Loop,
    Nest,
    Routine,
    RowChoices,
    Size,
    Sum,
    Value,
    VertexValue,
)

_ARROWS = {("in",): "<-", ("out",): "->", ("in", "out"): "<->"}


def partial_orders(shape: Shape) -> list[tuple[int, int]]:
    """Pairs (u, v) with u numbered below v, less those that follow from the others."""
    above = [{v for v, pair in enumerate(row) if pair.order < 0} for row in shape.pairs]
    implied = [set().union(*(above[v] for v in higher)) for higher in above]
    return [(u, v) for u in range(shape.size) for v in sorted(above[u] - implied[u])]


def sketch(shape: Shape, names: Sequence[str] = ()) -> str:
    """A shape in one line: its edges, its weights and its partial orders."""
    names = names or [str(v) for v in range(shape.size)]
    words = []
    for u, v in combinations(range(shape.size), 2):
        pair = shape.pairs[u][v]
        words += [names[u] + _arrow(pair.constraint) + names[v]] if any(pair.constraint) else []
        words += [_entry(weight, names[u], names[v]) for weight in pair.weights]
    words += [
        f"table{t}[{name}]" for name, n in zip(names, shape.nodes, strict=False) for t in n.weights
    ]
    words += [f"{names[u]}<{names[v]}" for u, v in partial_orders(shape)]
    return " ".join(words)


def pseudo_code(nest: Nest) -> list[str]:
    return _Printer().nest(nest)


def _arrow(constraint: EdgeConstraint) -> str:
    ways = tuple(sorted({arc.direction for arc in constraint.required or constraint.forbidden}))
    return "!" * (not constraint.required) + _ARROWS.get(ways, "-")


def _entry(weight: Weight, start: str, end: str) -> str:
    return f"table{weight.table}[{','.join((start, end)[:: weight.side or 1])}]"


def _neighbourhood(adjacent: Adjacent) -> str:
    arrow = _arrow(adjacent.relation.constraint)
    return {"-": "N", "->": "Out", "<-": "In", "<->": "Mutual"}[arrow] + f"(v{adjacent.level})"


def _set(candidates: Candidates) -> str:
    text = " & ".join(map(_neighbourhood, candidates.intersect))
    text += "".join(f" - {_neighbourhood(adjacent)}" for adjacent in candidates.subtract)
    bounds = [f"< v{level}" for level in candidates.less_than] + [
        f"> v{level}" for level in candidates.greater_than
    ]
    return ", ".join([text, *bounds])


class _Printer:
    def __init__(self) -> None:
        self.accumulators: dict[Accumulator, str] = {}

    def nest(self, nest: Nest) -> list[str]:
        lines = self.chain(nest.loops, [], [_action(action) for action in nest.actions])
        if nest.local_vertices:
            lines.insert(1, f"  in a bit matrix over {_set(nest.local_vertices)}:")
        for accumulator, name in _growing(self.accumulators):
            step = f"{name}[v{accumulator.loops[-1].level}] += {{}}"
            lines.append(f"where, for each v{accumulator.level}:")
            lines += _indented(self.chain(accumulator.loops, [], [step]))
        return lines

    def chain(self, loops: Sequence[Loop], factors: list[str], steps: list[str]) -> list[str]:
        if not loops:
            return [step.format(" * ".join(factors) or "1") for step in steps]
        inner = self.chain(loops[1:], [*factors, *map(self.value, loops[0].factors)], steps)
        return [f"for {self.header(loops[0])}:", *_indented(inner)]

    def header(self, loop: Loop) -> str:
        source, vertex = loop.source, f"v{loop.level}"
        if isinstance(source, Accumulator):
            text = f"{vertex} in the keys of {self.accumulator(source)}"
        else:
            text = f"{vertex} in {_set(source) if source else 'the graph'}"
        tests = [f"{vertex} != v{level}" for level in loop.distinct]
        tests += [f"v{a} < v{b}" for a, b in loop.ascending]
        tests += [f"degree >= {loop.min_degree}"] * bool(loop.min_degree)
        for value, least, most in loop.requires:
            limit = f" >= {least}" if most is None else f" <= {most}"
            tests.append(self.value(value) + ("" if isinstance(value, RowChoices) else limit))
        tests += [f"it has {loop.fringe} neighbours in the matrix"] * (loop.fringe > 1)
        tests += ["the hooks accept it"] * loop.visited
        return text + (f" if {' and '.join(tests)}" if tests else "")

    def accumulator(self, accumulator: Accumulator) -> str:
        return self.accumulators.setdefault(accumulator, f"accumulator{len(self.accumulators)}")

    def value(self, value: Value) -> str:
        match value:
            case Constant(number):
                return str(number)
            case VertexValue(table, level):
                return f"table{table}[v{level}]"
            case EdgeValue(weight, start, level):
                return _entry(weight, f"v{start.level}", f"v{level}")
            case Size(candidates, taken, maybe_taken):
                return f"|{_set(candidates)}{', unused' * bool(taken or maybe_taken)}|"
            case Routine(name, operands):
                return f"{name}({', '.join(map(self.value, operands))})"
            case CliqueCount(candidates, _, size, _):
                return f"{size}-cliques({_set(candidates)})"
            case RowChoices(numbers, counts):
                bound = ", ".join(f"v{level}" for level, number in enumerate(numbers) if number)
                return f"{'choices of rows' if counts else 'joint conditions hold'}({bound})"
            case IndependentSets(candidates, _, size):
                return f"independent {size}-sets({_set(candidates)})"
            case Sum(loop):
                factors = " * ".join(map(self.value, loop.factors)) or "1"
                return f"sum({factors} for {self.header(loop)})"
            case Lookup(accumulator, level):
                return f"{self.accumulator(accumulator)}[v{level}]"


def _action(action: Action) -> str:
    match action:
        case AddTotal(total):
            return f"total{total} += {{}}"
        case AddToVertex(table, level):
            return f"table{table}[v{level}] += {{}}"
        case AddToEdge(weight, start, level):
            return _entry(weight, f"v{start.level}", f"v{level}") + " += {}"
        case Emit():
            return "emit the match"
    return "stop if {} > 0"


def _indented(lines: list[str]) -> list[str]:
    return ["  " + line for line in lines]


def _growing(accumulators: dict[Accumulator, str]) -> Iterator[tuple[Accumulator, str]]:
    """The items, those that are added meanwhile included."""
    done = 0
    while done < len(accumulators):
        yield list(accumulators.items())[done]
        done += 1

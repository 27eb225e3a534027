"""A lowered sweep as bytecode: its functions, statements and loops."""

from collections.abc import Sequence

from sandslash_compiler import jit
from sandslash_compiler.backend.bytecode.code import ROOT, Code, Label
from sandslash_compiler.backend.bytecode.columns import assemble_columns
from sandslash_compiler.backend.bytecode.expressions import Expressions
from sandslash_compiler.ir.ops import (
    LOCALS,
    Apply,
    For,
    Function,
    Let,
    SkipIf,
    Statement,
    Type,
    When,
    op,
)
from sandslash_compiler.ir.steps import RuntimeSettings, Sweep

_PARTS = jit.constants("lists.h")


def assemble(sweep: Sweep, settings: RuntimeSettings) -> bytes:
    """The bytecode with which the interpreter does just what the sweep's C would."""
    assembler = _Assembler(settings, sweep.step.row_width)
    code = assembler.code
    each_root = code.place(Label())
    for function in sweep.functions:
        assembler.function(function)
    code.jump("next_root", each_root, ROOT)
    return code.finished(sweep.needs, sweep.outputs)


class _Assembler:
    def __init__(self, settings: RuntimeSettings, row_width: int) -> None:
        self.code = Code()
        self.expressions = Expressions(self.code, settings)
        self.count_bytes, self.row_width = 16 if settings.wide else 8, row_width

    def function(self, function: Function) -> None:
        code, expressions, end = self.code, self.expressions, Label()
        if local := function.local:
            in_lists, size = Label(), op("size", LOCALS)
            self.statements([Let(LOCALS, local.vertices)], end)
            expressions.branch(op("is_less", size, local.min_size), True, end)
            if function.body:
                expressions.branch(op("is_less", op("matrix_limit"), size), True, in_lists)
            code.do("enter_locals", expressions.value(size))
            self.statements(local.body, end)
            if function.body:
                code.jump("jump", end)
            code.place(in_lists)
        self.statements(function.body, end)
        code.place(end)

    def statements(self, body: Sequence[Statement], next_turn: Label) -> None:
        code, expressions = self.code, self.expressions
        for statement in body:
            match statement:
                case Let(_, Apply("cell", operands)):
                    draft = code.bind("get_draft", self.row_width)
                    code.do("draft_id", *expressions.operands(operands), result=draft)
                case Let(variable, value):
                    register = expressions.value(value)
                    if variable.type in (Type.SUM, Type.SMALL_SUM):
                        register = code.compute("copy", register)
                    expressions.variables[variable.name] = register
                case SkipIf(condition):
                    expressions.branch(condition, True, next_turn)
                case When(condition, effect):
                    expressions.branch(condition, False, end := Label())
                    self.effect(effect)
                    code.place(end)
                case For():
                    if not assemble_columns(statement, expressions, self.count_bytes):
                        self.loop(statement)
                case Apply():
                    self.effect(statement)

    def effect(self, effect: Apply) -> None:
        code, operands = self.code, self.expressions.operands
        match effect:
            case Apply("poll"):
                pass  # every turn of a loop does
            case Apply("emit"):
                code.do("emit", code.bind("get_draft", self.row_width), self.row_width)
            case Apply("add", (total, Apply("product", (*factors, last)))):
                code.do("add_product", *operands([total, op("product", *factors), last]))
            case _:
                code.do(effect.operation, *operands(effect.operands))

    def loop(self, loop: For) -> None:
        code, expressions = self.code, self.expressions
        over = "bits" if loop.source.type is Type.BITS else "list"
        source = expressions.value(loop.source)
        if loop.source.type not in (Type.BITS, Type.LIST):
            source = code.compute("keys", source)
        state = [code.register(), code.register()]
        expressions.variables |= zip((loop.variable.name, loop.position.name), state, strict=True)
        code.jump(f"enter_{over}", next_turn := Label(), state[1])
        body = code.place(Label())
        self.statements(loop.body, next_turn)
        code.place(next_turn)
        fetched: tuple[int, ...] = ()
        if prefetch := loop.prefetch:
            fetched = expressions.value(prefetch.relation), getattr(_PARTS, prefetch.part)
        code.jump(f"next_in_{over}", body, *state, source, loop.strided, *fetched)

"""Instruction selection for expressions and conditions."""

from collections.abc import Sequence

from sandslash_compiler.backend.bytecode import code as registers
from sandslash_compiler.backend.bytecode.code import Code, Label, Register
from sandslash_compiler.ir.ops import ROOT, Apply, Expression, Slot, Type, Variable
from sandslash_compiler.ir.steps import RuntimeSettings

_KEPT = {"is_first_part": registers.IS_FIRST_PART, "is_shared_root": registers.IS_SHARED_ROOT}
_FIXED_FOR_A_THREAD = {"vertex_count", "is_contended", "matrix_limit"}
_CONDITIONS = {"all", "any", "not", "is_less", "is_equal"}
_FOLDED = {"product", "difference"}  # these take any number of operands


class Expressions:
    """Gives each expression a register that holds its value, and the code that puts it there."""

    def __init__(self, code: Code, settings: RuntimeSettings) -> None:
        self.code, self._settings = code, settings
        # A variable is just the register of its value. Sibling loops reuse names, never at once.
        self.variables: dict[str, Register] = {ROOT.name: registers.ROOT}

    def value(self, expression: Expression) -> Register:
        """The register that holds an expression once the code so far has run."""
        code = self.code
        if isinstance(expression, Variable):
            return self.variables[expression.name]
        if isinstance(expression, int):
            return code.constant(expression)
        if isinstance(expression, Slot):
            return self._slot(expression)
        operation, operands = expression
        if operation == "size":
            return self.value(operands[0])
        if operation in _KEPT:
            return _KEPT[operation]
        if operation in _FIXED_FOR_A_THREAD:
            return code.bind(operation)
        if operation in _CONDITIONS:
            return self._flag(expression)
        if operation in ("bit_and", "bit_count"):
            return self._conjunction(operands)
        if operation in _FOLDED:
            result, *others = self.operands(operands)
            for other in others:
                result = code.compute(operation, result, other)
            return result
        return code.compute(operation, *self.operands(operands))

    def operands(self, operands: Sequence[Expression]) -> list[Register]:
        """Their registers, less those that the interpreter knows without being told."""
        return [self.value(o) for o in operands if getattr(o, "type", None) is not Type.IMPLICIT]

    def branch(self, condition: Expression, wanted: bool, target: Label) -> None:
        """Jumps to the target if the condition is as wanted. `all` and `any` short-circuit."""
        code, jump = self.code, "jump_if" if wanted else "jump_unless"
        match condition:
            case Apply("not", (negated,)):
                self.branch(negated, not wanted, target)
            case Apply("all" | "any" as operation, terms):
                deciding, undecided = operation == "any", Label()
                for term in terms[:-1]:
                    self.branch(term, deciding, target if deciding == wanted else undecided)
                self.branch(terms[-1], wanted, target)
                code.place(undecided)
            case Apply("is_less" | "is_equal" as operation, sides):
                code.jump(jump + operation.removeprefix("is"), target, *self.operands(sides))
            case _:
                code.jump(jump, target, self.value(condition))

    def _slot(self, slot: Slot) -> Register:
        register = self.code.bind(f"get_{slot.kind}", slot.number)
        if slot.kind == "marks":
            self.code.bind("restrict_marks", register, self._settings.marks, self._settings.gallop)
        return register

    def _flag(self, condition: Apply) -> Register:
        code, end = self.code, Label()
        flag = code.compute("copy", code.constant(0))
        self.branch(condition, False, end)
        code.do("copy", code.constant(1), result=flag)
        code.place(end)
        return flag

    def _conjunction(self, terms: Sequence[Expression]) -> Register:
        """A bit set: each instruction takes one row and one bound at most."""
        code = self.code
        members = code.bind("get_bits", True)
        rows: list[tuple[int, ...]] = []
        bounds: list[tuple[int, ...]] = []
        for term in terms:
            inverted = isinstance(term, Apply) and term.operation == "complement"
            match term.operands[0] if isinstance(term, Apply) and inverted else term:
                case Apply("row", matrix_and_bit):
                    rows.append((*self.operands(matrix_and_bit), inverted))
                case Apply("bits_below", (bound,)):
                    bounds.append((self.value(bound), 0, inverted))
                case Apply("bits_above", (bound,)):
                    bounds.append((self.value(bound), 1, not inverted))
                case _:
                    members = self.value(term)
        while rows or bounds:
            operation = "and" + ("_row" if rows else "") + ("_below" if bounds else "")
            row, bound_operands = (each.pop() if each else () for each in (rows, bounds))
            result = code.bind("get_bits", False, result=code.register())
            members = code.do(operation, members, *row, *bound_operands, result=result)
        return members

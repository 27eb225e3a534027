"""Instructions and registers, laid out as `runtime_c/interpreter/` reads them."""

import re
from array import array
from collections.abc import Mapping, Sequence
from functools import cache

from sandslash_compiler import jit
from sandslash_compiler.ir.steps import OutputLayout

_C = jit.constants("interpreter/registers.h")
_OPERANDS: int = _C.SS_OPERANDS
_INSTRUCTION_BYTES = 4 * (2 + _OPERANDS)
_ZEROS = (0,) * _OPERANDS

# An operand that names a register is its offset in bytes.
Register = int
ROOT: Register = _C.SS_ROOT * _C.SS_REGISTER_BYTES
IS_FIRST_PART: Register = _C.SS_IS_FIRST_PART * _C.SS_REGISTER_BYTES
IS_SHARED_ROOT: Register = _C.SS_IS_SHARED_ROOT * _C.SS_REGISTER_BYTES


class Label:
    """A place in the code that jumps lead to."""

    position = -1


@cache
def operation_numbers() -> dict[str, int]:
    """Each operation's place in `operations.h`."""
    names = re.findall(r"^OP\((\w+),", jit.runtime_text("interpreter/operations.h"), re.MULTILINE)
    return {name: number for number, name in enumerate(names)}


@cache
def _amounts() -> list[str]:
    """The numbers that `ss_needs` starts with."""
    header = jit.runtime_text("worker.h").partition("} ss_needs;")[0].rpartition("{")[2]
    return ", ".join(re.findall(r"int32_t ([^;]*);", header)).split(", ")


class Code:
    """A sweep's bytecode while it is being written."""

    def __init__(self) -> None:
        self._numbers = operation_numbers()
        self._bindings: list[int] = []
        self._words: list[int] = []
        self._jumps: list[tuple[int, Label]] = []
        self._registers: int = _C.SS_FIRST_FREE_REGISTER
        self._bound: dict[tuple[object, ...], Register] = {}

    def register(self) -> Register:
        """A register that nothing uses yet."""
        self._registers += 1
        return int((self._registers - 1) * _C.SS_REGISTER_BYTES)

    def bind(self, operation: str, *operands: int, result: Register | None = None) -> Register:
        """The result of an instruction that each thread runs once, before its first root."""
        key = operation, result, *operands
        if key not in self._bound:
            self._bound[key] = result or self.register()
            self._bindings += self._instruction(operation, self._bound[key], *operands)
        return self._bound[key]

    def constant(self, number: int) -> Register:
        """A register that holds a number of up to 64 bits."""
        halves = array("i", array("I", divmod(number, 1 << 32)).tobytes())
        return self.bind("constant", *halves)

    def do(self, operation: str, *operands: int, result: Register = 0) -> Register:
        """Appends an instruction."""
        self._words += self._instruction(operation, result, *operands)
        return result

    def compute(self, operation: str, *operands: int) -> Register:
        """Appends an instruction whose result gets a new register."""
        return self.do(operation, *operands, result=self.register())

    def jump(self, operation: str, target: Label, *operands: int) -> None:
        """Appends an instruction that may jump."""
        self._jumps.append((len(self._words), target))
        self.do(operation, *operands)

    def place(self, label: Label) -> Label:
        """Has a label stand for the next instruction."""
        label.position = len(self._words)
        return label

    def finished(self, needs: Mapping[str, int], outputs: Sequence[OutputLayout]) -> bytes:
        """The whole bytecode."""
        for position, label in self._jumps:
            self._words[position + 2] = 4 * (label.position - position)
        halt = self._instruction("halt")
        code = array("i", [*self._bindings, *halt, *self._words, *halt]).tobytes()
        amounts = {
            **needs,
            "registers": self._registers,
            "instructions": len(code) // _INSTRUCTION_BYTES,
            "bindings": len(self._bindings) // len(halt) + 1,
        }
        head = [amounts.get(name, 0) for name in _amounts()]
        return array("i", head + [field for output in outputs for field in output]).tobytes() + code

    def _instruction(self, operation: str, *operands: int) -> tuple[int, ...]:
        return self._numbers[operation], 0, *operands, *_ZEROS[len(operands) :]

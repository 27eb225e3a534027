"""A plan that is ready to run in either tier. This is what the cache keeps for a query."""

from __future__ import annotations

import pickle
from typing import TYPE_CHECKING, NamedTuple

from sandslash_compiler import jit
from sandslash_compiler.ir.program import Formula, Program
from sandslash_compiler.ir.steps import RuntimeSettings, Step

if TYPE_CHECKING:
    from sandslash_compiler.backend.emit.files import HookText
    from sandslash_compiler.ir.steps import LoweredProgram

_FILE_BREAK = "\f"


class Executable(NamedTuple):
    """The steps, with each sweep's bytecode. The C is written only if it is wanted."""

    steps: tuple[Step, ...]
    settings: RuntimeSettings
    formulas: tuple[Formula, ...] = ()
    order: tuple[int, ...] = ()  # the first search's vertex at each level
    bytecode: tuple[bytes, ...] = ()  # for each step
    lowered: bytes = b""  # pickled apart, since most runs never read it
    hooked_files: tuple[str, ...] = ()  # hooks are C, so they have no bytecode
    trivial: bool = False  # whether it is for graphs on which any search ends at once

    @staticmethod
    def of(program: Program, lowered: LoweredProgram, hooks: HookText | None = None) -> Executable:
        """Assembles a lowered plan, or with hooks writes its C."""
        from sandslash_compiler.backend.bytecode.assembler import assemble

        order = program.outlines[0].order if program.searches else ()
        bare = Executable(lowered.steps, lowered.settings, program.formulas, order)
        if hooks:
            from sandslash_compiler.backend.emit.files import c_files

            return bare._replace(hooked_files=tuple(c_files(lowered, hooks)))
        code = {sweep.step.function: assemble(sweep, lowered.settings) for sweep in lowered.sweeps}
        bytecode = tuple(code.get(step.function, b"") for step in lowered.steps)
        return bare._replace(bytecode=bytecode, lowered=pickle.dumps(lowered))

    def c_files(self) -> list[str]:
        """The C of the sweeps, which is kept in the cache."""

        def write() -> str:
            from sandslash_compiler.backend.emit.files import c_files

            return _FILE_BREAK.join(c_files(pickle.loads(self.lowered)))

        return list(self.hooked_files) or jit.cached_text(self._key(), write).split(_FILE_BREAK)

    def stored_c_files(self) -> list[str]:
        """The same if it has been written before, and else nothing."""
        stored = jit.stored_text(self._key())
        return stored.split(_FILE_BREAK) if stored else []

    def _key(self) -> object:
        from hashlib import sha256

        code = sha256(b"".join(self.bytecode)).hexdigest()
        return "C files", code, self.settings, [step.file for step in self.steps]

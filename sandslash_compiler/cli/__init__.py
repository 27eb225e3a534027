"""The `sandslash` command."""

import atexit
import gc
import io
import os
import select
import sys
from collections.abc import Sequence
from importlib import import_module

from sandslash_compiler import notes
from sandslash_compiler.cli.parsing import parse
from sandslash_compiler.errors import SandslashError
from sandslash_compiler.system import require_supported_system

INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Runs one command, by default the process's own, and gives its exit status."""
    if argv is None:
        _set_up_the_process()
    try:
        with notes.on_standard_error():
            status = _run(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return _fail("interrupted; there is no answer", INTERRUPTED)
    except SandslashError as error:
        return _fail(str(error), error.exit_status)
    except MemoryError:
        return _fail("out of memory", SandslashError.exit_status)
    except OSError as error:
        closed = isinstance(error, BrokenPipeError) and _nobody_reads_standard_output()
        _abandon_standard_output()
        return 0 if closed else _fail(f"sandslash failed: {error}", SandslashError.exit_status)
    except Exception:  # Python's own status would be 1, which means that `exists` found none
        sys.excepthook(*sys.exc_info())
        return _fail("this is a fault in sandslash, not in the input", SandslashError.exit_status)


def _set_up_the_process() -> None:
    # We call no BLAS, whose idle threads spin on the cores that a short kernel needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    atexit.register(gc.freeze)  # or Python would look for cycles among all modules before it ends
    gc.set_threshold(100_000)  # imports and plans make many objects, and few cycles
    sys.set_int_max_str_digits(0)
    sys.stdout = sys.stdout or open(os.devnull, "w")  # noqa: SIM115 (None after `>&-`)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _run(argv: Sequence[str]) -> int:
    arguments = parse(argv)
    if arguments is None:
        return 0
    require_supported_system()
    module, _, function = arguments.handler.partition(":")
    return getattr(import_module(f"{__name__}.{module}"), function)(arguments) or 0


def _fail(message: str, status: int) -> int:
    print(message, file=sys.stderr)
    return status


def _nobody_reads_standard_output() -> bool:
    """As after `| head`. Any other broken pipe, such as a cluster's socket, is a failure."""
    poll = select.poll()
    poll.register(sys.stdout, select.POLLERR | select.POLLHUP)
    abandoned = os.path.samestat(os.fstat(sys.stdout.fileno()), os.stat(os.devnull))
    return abandoned or bool(poll.poll(0))


def _abandon_standard_output() -> None:
    """Else Python would fail again, aloud, when it flushes at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

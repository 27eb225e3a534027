"""Reaches a scheduler, or says why not."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from importlib.util import find_spec

from sandslash_compiler import activity
from sandslash_compiler.errors import InputError, SandslashError
from sandslash_compiler.options import Options
from sandslash_compiler.runtime.engine import Engine
from sandslash_compiler.runtime.stage import StandIns

CONNECT_SECONDS = 10.0


@contextmanager
def cluster_engine(options: Options, stand_ins: StandIns) -> Iterator[Engine]:
    """A client that the user gave stays open."""
    if find_spec("distributed") is None:
        raise SandslashError("a cluster needs Dask: pip install 'sandslash-compiler[cluster]'")
    from distributed import Client

    from sandslash_compiler.runtime.cluster.engine import ClusterEngine

    with ExitStack() as cleanup:
        client, address = options.client, options.scheduler
        if client is None:
            try:
                client = activity.interruptible(
                    lambda: Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
                )
            except OSError:
                raise SandslashError(
                    f"no Dask scheduler answers at {address}; start one with `dask scheduler`"
                ) from None
            except ValueError:
                raise InputError(
                    f"{address!r} is no scheduler's address; write it as tcp://HOST:PORT"
                ) from None
            cleanup.callback(client.close)
        elif not isinstance(client, Client) or client.asynchronous:
            raise InputError("client= takes a dask.distributed.Client that is not asynchronous")
        yield cleanup.enter_context(closing(ClusterEngine(client, options.threads, stand_ins)))

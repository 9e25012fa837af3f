"""The two decorators that compile a function with Numba, and where the result is cached."""

import hashlib
import inspect
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from stc_neo4j.machine import cache_folder
from stc_neo4j.wording import logger_for

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

_PACKAGE = __name__.partition(".")[0]


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and may allocate."""
    return _compile(function, nogil=True)


def step(function: Function) -> Function:
    """Compile a function that allocates nothing, for inner loops.

    Without Numba's runtime a call does not count references to each array that it is passed,
    which would cost more than the work of most steps.
    """
    return _compile(function, nogil=True, _nrt=False, forceinline=True)


def thread_count() -> int:
    """The usable cores, or NUMBA_NUM_THREADS."""
    return int(numba.config.NUMBA_NUM_THREADS)


def on_all_cores(function: Callable[[Item], Result], items: range | list[Item]) -> list[Result]:
    """Map a function that spends its time in kernels. Results come in the order of the items."""
    pool = ThreadPoolExecutor(thread_count())
    try:
        return list(pool.map(function, cast("list[Item]", items)))
    finally:
        pool.shutdown(cancel_futures=True)


def _compile(function: Function, **options: bool) -> Function:
    # Numba reads the folder once, while decorating; the caller's own kernels keep theirs.
    users_folder = numba.config.CACHE_DIR
    root = Path(users_folder or cache_folder())
    numba.config.CACHE_DIR = os.fspath(root / "kernels" / _source_digest(function.__module__))
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No folder is writable.
        return cast(Function, numba.njit(**options)(function))
    finally:
        numba.config.CACHE_DIR = users_folder


@cache
def _source_digest(module_name: str) -> str:
    """A hash of a module and of all it imports from this package.

    Numba notices a change in a kernel's own file only, and would go on running old copies of
    the steps that it calls in other files.
    """
    module = sys.modules[module_name]
    digest = hashlib.sha256(Path(inspect.getfile(module)).read_bytes())
    homes = {
        value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
        for value in vars(module).values()
    }
    for home in sorted(h for h in homes if h and h.startswith(f"{_PACKAGE}.")):
        if home != module_name:
            digest.update(_source_digest(home).encode())
    return digest.hexdigest()[:16]


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Explains the wait, once, when one of our kernels is not in the cache."""

    def __init__(self) -> None:
        self._unsaid = threading.Lock()

    def on_start(self, started: Any) -> None:
        ours = started.data["dispatcher"].py_func.__module__.startswith(_PACKAGE)
        if ours and self._unsaid.acquire(blocking=False):
            logger_for(__name__).info("Compiling the kernels. Later runs reuse them.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())

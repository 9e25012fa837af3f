"""The `stc` command. Its modules import the library only when a command runs."""

import atexit
import gc
import io
import os
import sys

from stc_neo4j.errors import DatabaseError, StcError


def main() -> None:
    """Run a command, and turn what can go wrong into a message and an exit code."""
    # Most objects are the libraries' own. Searching them for garbage, while they are imported and
    # again at exit, would take a tenth of a small run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    try:
        _run()
    except KeyboardInterrupt:
        sys.exit(130)


def _run() -> None:
    from stc_neo4j.cli.app import app
    from stc_neo4j.cli.terminal import messages_on_stderr, tell

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # We do no linear algebra, and starting OpenBLAS's threads is much of NumPy's import time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        with messages_on_stderr():
            app(prog_name="stc")
    except StcError as error:
        tell(f"Error: {error.command_line_message or error}")
        sys.exit(3 if isinstance(error, DatabaseError) else 2)
    except MemoryError:
        tell("Error: This machine ran out of memory. `stc estimate` tells how much a run needs.")
        sys.exit(2)

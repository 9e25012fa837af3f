"""Runs `stc` as a user would, but in this process, which has the kernels loaded."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from unittest.mock import patch

from stc_neo4j.cli import main


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def stc(*arguments, code=0):
    """Run a command and assert its exit code."""
    out, err, ended = io.StringIO(), io.StringIO(), 0
    with (
        patch("sys.argv", ["stc", *map(str, arguments)]),
        redirect_stdout(out),
        redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as stop:
            ended = stop.code or 0
    assert ended == code, err.getvalue() + out.getvalue()
    return Outcome(ended, out.getvalue(), err.getvalue())

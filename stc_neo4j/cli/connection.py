"""Connects to the server named by flags, an env file or the environment, or to the local one."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stc_neo4j.errors import InputError
from stc_neo4j.files.small_text import read_small_text

if TYPE_CHECKING:
    from neo4j import Driver

_NAMES = ("NEO4J_URI", "NEO4J_USERNAME", "NEO4J_PASSWORD", "NEO4J_DATABASE")


def _option(text: str, metavar: str) -> Any:
    return typer.Option(help=text, metavar=f"<{metavar}>", rich_help_panel="Connection")


@dataclass(frozen=True)
class ConnectionFlags:
    uri: Annotated[str | None, _option("Or NEO4J_URI. Default: the local server.", "uri")] = None
    user: Annotated[
        str | None,
        _option("Or NEO4J_USERNAME. The password is NEO4J_PASSWORD, or is asked for.", "name"),
    ] = None
    database: Annotated[
        str | None, _option("Or NEO4J_DATABASE. Default: the home database.", "name")
    ] = None
    env_file: Annotated[
        Path | None, _option("A file with those variables, such as Aura's credentials.", "file")
    ] = None

    @contextmanager
    def open(self) -> Iterator[tuple["Driver", dict[str, Any]]]:
        """Yield a driver, and the keyword that names the database if one was chosen."""
        _import_driver_alone()
        from stc_neo4j.db.connection.connect import connect

        uri, user, password, database = self._settings()
        if uri is None and (self.env_file or self.user):
            raise InputError("There is a login but no server. Give --uri, or set NEO4J_URI.")
        if uri is None:
            uri, user, password = _local_server()
        with connect(uri, user or "neo4j", password, ask_password) as driver:
            yield driver, {"database": database} if database else {}

    def _settings(self) -> list[str | None]:
        """The values of _NAMES, each from a flag, else the env file, else the environment."""
        flags = (self.uri, self.user, None, self.database)
        if "" in flags:
            raise InputError(
                "--uri, --user and --database cannot be empty. Leave them out instead."
            )
        from_file = _read_env_file(self.env_file) if self.env_file else {}
        # The environment's login and database belong to its own server, if it names one.
        elsewhere = from_file.get("NEO4J_URI") and os.environ.get("NEO4J_URI")
        environment = {} if elsewhere else dict(os.environ)
        return [
            flag or from_file.get(name) or environment.get(name) or None
            for flag, name in zip(flags, _NAMES, strict=True)
        ]


def _import_driver_alone() -> None:
    """Import the driver without pandas and pyarrow, which would take an eighth of a small run.

    It imports them if it can, to accept their values as parameters. No command passes any.
    """
    hidden = [name for name in ("pandas", "pyarrow") if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import_module("neo4j")
    finally:
        for name in hidden:
            del sys.modules[name]


def _read_env_file(path: Path) -> dict[str, str | None]:
    from io import StringIO

    from dotenv import dotenv_values

    values = dotenv_values(stream=StringIO(read_small_text(path)), interpolate=False)
    if not any(values.get(name) for name in _NAMES):
        raise InputError(f"{path} sets none of {', '.join(_NAMES)}. Write them as NAME=value.")
    return values


def _local_server() -> tuple[str, str, str]:
    from stc_neo4j.local import LocalServer

    server = LocalServer()
    if not server.is_set_up:
        raise InputError(
            "No database was named. Give yours with --uri, --env-file or NEO4J_URI, "
            "or set up a local one with `stc server start`."
        )
    address = server.start()
    return address.uri, address.user, address.password


def ask_password(user: str) -> str:
    if not sys.stdin.isatty():
        raise InputError("The server wants a password. Set NEO4J_PASSWORD, or use --env-file.")
    try:
        return str(typer.prompt(f"Password for {user}", hide_input=True, err=True))
    except typer.Abort:
        raise KeyboardInterrupt from None

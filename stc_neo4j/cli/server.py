"""`stc server`: the local Neo4j."""

import json
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from stc_neo4j.cli.command import Command
from stc_neo4j.errors import InputError

if TYPE_CHECKING:
    from stc_neo4j.local import LocalServer, Status

app = typer.Typer(
    help="Manage the local Neo4j. Its data lives in STC_HOME, by default your user data folder.",
    no_args_is_help=True,
)


@app.command(cls=Command)
def start() -> None:
    """Start the local Neo4j, and download it the first time. STC_HEAP sets its heap, as in 4g.

    Example:
        stc server start
    """
    server = _local_server()
    server.start()
    _show(server.status())


@app.command(cls=Command)
def stop() -> None:
    """Stop the local Neo4j. Its data stays.

    Example:
        stc server stop
    """
    stopped = _local_server().stop()
    typer.echo("Stopped the local Neo4j." if stopped else "The local Neo4j was not running.")


@app.command(cls=Command)
def status(
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Show whether the local Neo4j runs, and how to connect another client.

    Example:
        stc server status --json
    """
    current = _local_server().status()
    if as_json:
        typer.echo(json.dumps({"running": current.running, **asdict(current)}, default=str))
    else:
        _show(current)


@app.command(cls=Command)
def browser(
    off: Annotated[bool, typer.Option("--off", help="Turn Neo4j Browser off again.")] = False,
    no_open: Annotated[bool, typer.Option("--no-open", help="Only print the address.")] = False,
) -> None:
    """Turn on Neo4j Browser, where you type Cypher and see the graph, and open it.

    It is served to this machine only, and stays on until --off. Turning it on or off restarts a
    running server.

    Example:
        stc server browser
    """
    from stc_neo4j.local.browser import EXAMPLES, open_on_display

    server = _local_server()
    if off:
        typer.echo(f"Neo4j Browser {'is turned' if server.stop_browser() else 'was already'} off.")
        return
    url = server.start_browser()
    current = server.status()
    typer.echo(f"Neo4j Browser is at {url}")
    typer.echo(f"  User      {current.user}")
    typer.echo(f"  Password  NEO4J_PASSWORD in {current.credentials_file}")
    for shows, query in EXAMPLES.items():
        typer.echo(f"{shows}:\n  {query}")
    typer.echo("`stc server browser --off` turns it off.")
    if not no_open:
        open_on_display(url)


@app.command(cls=Command)
def reset(
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask first.")] = False,
) -> None:
    """Stop the local Neo4j, and delete its database and password.

    Example:
        stc server reset --yes
    """
    server = _local_server()
    if server.is_set_up and not yes and not _confirm(f"Delete the database in {server.home}?"):
        raise InputError("Nothing was deleted. Answer y, or pass --yes.")
    deleted = server.reset()
    typer.echo("Deleted the local database." if deleted else "There is no local database.")


def _local_server() -> "LocalServer":
    from stc_neo4j.local import LocalServer

    return LocalServer()


def _confirm(question: str) -> bool:
    """Ask a question, and tell whether the answer is yes. The end of the input means no."""
    # typer.confirm would not tell the end of the input apart from Ctrl-C.
    typer.echo(f"{question} [y/N] ", nl=False, err=True)
    try:
        return input().strip().lower() in ("y", "yes")
    except EOFError:
        typer.echo(err=True)
        return False


def _show(status: "Status") -> None:
    if status.uri is None:
        typer.echo(f"No local Neo4j is set up in {status.home}. Run `stc server start`.")
        return
    pid = f" (pid {status.pid})" if status.pid else ""
    typer.echo(f"The local Neo4j {status.neo4j_version} is {status.state}{pid}.")
    typer.echo(f"  URI       {status.uri}")
    typer.echo(f"  User      {status.user}")
    typer.echo(f"  Password  NEO4J_PASSWORD in {status.credentials_file}")
    typer.echo(f"  Log       {status.log_file}")
    if status.browser_url:
        typer.echo(f"  Browser   {status.browser_url}")
    if status.running:
        typer.echo("Any Bolt client on this machine can connect with these, for example:")
        typer.echo(f"  cypher-shell -a {status.uri} -u {status.user}")
    elif status.state == "stopped":
        typer.echo("`stc server start` starts it, as does any command that needs it.")

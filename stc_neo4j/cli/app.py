"""The list of commands."""

from importlib import import_module
from importlib.util import find_spec

import typer

from stc_neo4j.cli import server
from stc_neo4j.cli.groups import with_groups

app = typer.Typer(
    help="Label the ties of a social graph in Neo4j strong or weak.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,  # They would show local variables, a password among them.
    add_completion=False,
)
app.add_typer(server.app, name="server")
from stc_neo4j.cli import demo, label, labels, load, query, survey

for command in (
    demo.demo,
    survey.schema,
    load.load,
    survey.estimate,
    label.label,
    labels.check,
    labels.export,
    labels.clear,
    query.query,
):
    app.command()(with_groups(command))
for name in "explain stats compare holdout plot report".split():
    if find_spec(f"stc_neo4j.cli.{name}"):
        try:
            app.command(name)(with_groups(getattr(import_module(f"stc_neo4j.cli.{name}"), name)))
        except Exception as error:
            print(name, repr(error))

"""`stc stats`."""

from stc_neo4j.cli.experiments import FormatFlags
from stc_neo4j.cli.source_flags import SourceFlags


def stats(source: SourceFlags, output: FormatFlags) -> None:
    """Describe the network and its communities: the paper's Table 1."""
    from stc_neo4j.api.stats import stats

    with source.open() as (data, options):
        output.print(stats(data, **options))

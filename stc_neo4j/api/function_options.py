"""The keywords of the functions that both read a source and run methods."""

from stc_neo4j.methods.method_options import MethodOptions, SeedOption
from stc_neo4j.sources.source_options import NetworkOptions, SourceOptions


class StatsOptions(NetworkOptions, SeedOption, total=False):
    """For a function that reads a network and runs no method."""


class CheckOptions(SourceOptions, SeedOption, total=False):
    """For a function that reads stored labels and runs no method."""


class ExperimentOptions(MethodOptions, NetworkOptions, total=False):
    """For a function that runs methods and reads no stored labels."""


class LabelOptions(MethodOptions, SourceOptions, total=False):
    """For a function that does both."""

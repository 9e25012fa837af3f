"""What `label` and `check` return."""

from typing import TYPE_CHECKING

from stc_neo4j.api.options import FilePath
from stc_neo4j.core.labeling import Labeling
from stc_neo4j.summary import Summary

if TYPE_CHECKING:
    import pandas as pd


class Result:
    """Labels and their figures. Only the library makes one."""

    def __init__(self, labeling: Labeling, summary: Summary) -> None:
        self._labeling = labeling
        self.summary = summary
        """The object that `--json` prints."""

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each tie: `source`, `target`, `strength`, and `confidence` if there is one.

        Ids are text. The lower one is the source, and rows are sorted by them.
        """
        return self._labeling.tie_frame()

    def export(self, path: FilePath) -> None:
        """Write the labels to a file, in the format of its suffix."""
        from stc_neo4j.files.export.labels import export_labels

        export_labels(path, self._labeling.tie_frame(), self._labeling.member_frame())

    def __repr__(self) -> str:
        figures = self.summary
        return (
            f"<Result: {figures['strong']:,} of {figures['ties']:,} ties strong, "
            f"{figures['violations']:,} violations>"
        )

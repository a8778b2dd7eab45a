"""A campaign's folder as DataFrames."""

from __future__ import annotations

import os
import re
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ._errors import Error
from ._page import Page

if TYPE_CHECKING:
    import pandas as pd

# A label or a digest may look like a number.
_TEXTS = ("scenario", "protocol", "minus", "run", "build")
# The command puts ' before what a spreadsheet would take for a formula.
_GUARD = re.compile(r"^'(?=\s*[-=+@])")


def load(folder: str | os.PathLike[str]) -> Results:
    """The results of the last campaign or ``hmanet report`` in `folder`."""
    return Results(Path(folder).absolute())


class Results:
    """The tables of a campaign.

    Those of its runs are read when first used, and begin with the columns that say which run a
    row is of. docs/metrics.md has the others.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.runs: pd.DataFrame = _read(self._written("results.csv"))
        """A row for each run."""
        self.summary: pd.DataFrame = _read(self._written("summary.csv"))
        """Each mean and paired difference, with half the width of its 95% interval."""
        self.report = Page(self._written("report.html"))

    @cached_property
    def flows(self) -> pd.DataFrame:
        """A row for each flow of each run."""
        return self._joined("flows")

    @cached_property
    def nodes(self) -> pd.DataFrame:
        """A row for each node of each run."""
        return self._joined("nodes")

    @cached_property
    def seconds(self) -> pd.DataFrame:
        """A row for each second of each run."""
        return self._joined("seconds")

    @cached_property
    def roles(self) -> pd.DataFrame:
        """A row for each change of a node's role or head."""
        return self._joined("roles")

    @cached_property
    def delays(self) -> pd.DataFrame:
        """A row for each bin of delays of each run."""
        return self._joined("delays")

    @cached_property
    def packets(self) -> pd.DataFrame:
        """A row for each packet, if the campaign was run with ``packets=True``."""
        return self._joined("packets")

    def __repr__(self) -> str:
        return f"<hmanet.Results: {len(self.runs)} runs in {self.folder}>"

    def _repr_html_(self) -> str:
        return self.report._repr_html_()

    def _written(self, name: str) -> Path:
        """That file of the report. Where the user has edited it, the command's stands beside it."""
        usual = self.folder / name
        found = [*self.folder.glob(name), *self.folder.glob(f"{usual.stem}.new*{usual.suffix}")]
        if not found:
            raise Error(f"{self.folder} has no {name}; run a campaign there, or `hmanet report`")
        return max(found, key=lambda file: (file != usual, file.stat().st_mtime_ns))

    def _joined(self, table: str) -> pd.DataFrame:
        import pandas as pd

        finished = self.runs[self.runs["status"] == "ok"]
        if finished.empty:
            raise Error(f"{self.folder} has no finished run")
        keys = finished[[*finished.columns[: list(finished).index("status")], "run"]]
        parts = []
        for run in keys["run"].unique():
            file = self.folder / "runs" / run / f"{table}.csv"
            if not file.is_file():
                hint = "run the campaign again" + " with packets=True" * (table == "packets")
                raise Error(f"there is no {file}; {hint}")
            parts.append(_read(file).assign(run=run))
        # A table without rows has no types.
        rows = pd.concat([part for part in parts if len(part)] or parts)
        return keys.merge(rows, on="run", suffixes=("_of_run", ""))


def _read(file: Path) -> pd.DataFrame:
    import pandas as pd

    texts = dict.fromkeys((*_TEXTS, "group"), str)
    frame = pd.read_csv(file, dtype=texts, keep_default_na=False, na_values=[""], low_memory=False)
    frame = frame.rename(columns=lambda name: _GUARD.sub("", name))
    for column in frame.select_dtypes(exclude=["number", "bool"]):
        frame[column] = frame[column].replace(_GUARD, "", regex=True)
    # Columns that were set one by one make pandas warn of fragments later.
    return frame.copy()

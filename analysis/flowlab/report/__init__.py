"""The report: from a table of runs to one HTML page, with its tables and figures as files."""

import os
import sys
import types
from pathlib import Path
from typing import Any

from ..readers import read
from .options import Options
from .page import Report, write_report
from .study import Study

__all__ = ["Options", "Report", "Study", "report", "write_report"]


def report(results: str | os.PathLike[str], folder: str | os.PathLike[str] | None = None,
           **options: Any) -> Report:
    """What `flowlab report RESULTS -o FOLDER` does, with its options as keywords.

    Without `folder` nothing is written. A notebook shows the returned report as its page.
    """
    chosen = Options.of(options)
    study = Study(read(results, hints=chosen.hints()), chosen)
    return Report(study) if folder is None else write_report(study, Path(folder))


class _Callable(types.ModuleType):
    """`flowlab.report` is both this package and the function above."""

    __call__ = staticmethod(report)


sys.modules[__name__].__class__ = _Callable

"""Statistics, tables and figures from flowshop scheduling experiments.

    import flowlab
    runs = flowlab.load("results.h5")        # a pandas DataFrame, one row per run
    flowlab.arpd(runs, ["label", "budget"])
    flowlab.compare(runs, "algorithm")       # paired tests over instances
    flowlab.report("results.h5", "report")
"""

import importlib
from typing import TYPE_CHECKING, Any

from .averages import arpd, spread_over_budgets, usable
from .errors import InputError
from .output.table import Table
from .readers import load, read
from .reference import with_rdi, with_reference
from .results import Results

if TYPE_CHECKING:
    from . import report
    from .comparing import compare

__all__ = ["InputError", "Results", "Table", "arpd", "compare", "load", "read", "report",
           "spread_over_budgets", "usable", "with_rdi", "with_reference"]


def __getattr__(name: str) -> Any:
    """SciPy and matplotlib take a second to import, so they wait until they are needed."""
    if name == "report":
        return importlib.import_module(".report", __name__)
    if name == "compare":
        return importlib.import_module(".comparing", __name__).compare
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

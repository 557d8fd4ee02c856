"""Statistics, tables and figures from flowshop scheduling experiments.

    import flowlab
    runs = flowlab.load("results.h5")        # a pandas DataFrame, one row per run
    flowlab.arpd(runs, ["label", "budget"])
"""

from .averages import arpd, spread_over_budgets, usable
from .errors import InputError
from .output.table import Table
from .readers import load, read
from .reference import with_reference
from .results import Results

__all__ = ["InputError", "Results", "Table", "arpd", "load", "read", "spread_over_budgets",
           "usable", "with_reference"]

"""The report: from a table of runs to one HTML page, with its tables and figures as files."""

from .options import Options
from .page import Report, write_report
from .study import Study

__all__ = ["Options", "Report", "Study", "write_report"]

"""Loads the compiled module."""

import importlib
import os
import sys
from typing import TYPE_CHECKING
from types import ModuleType

__all__ = ["core"]

# By default an idle OpenMP thread spins for milliseconds, which a run's CPU budget would pay for.
_SHORT_SPINS = {"GOMP_SPINCOUNT": "10000", "KMP_BLOCKTIME": "0"}


def _load() -> ModuleType:
    chosen = any(name in os.environ for name in ("OMP_WAIT_POLICY", *_SHORT_SPINS))
    added = {} if chosen else _SHORT_SPINS
    os.environ.update(added)
    try:
        return importlib.import_module("flowlab._core")
    except ModuleNotFoundError as error:
        raise ImportError(
            f"flowlab's compiled module is not built for Python {sys.version.split()[0]}, so only "
            "the analysis works: run pip install in the checkout, or build it and set "
            "PYTHONPATH=build/python") from error
    finally:
        for name in added:
            del os.environ[name]


if TYPE_CHECKING:
    from .. import _core as core
else:
    core = _load()

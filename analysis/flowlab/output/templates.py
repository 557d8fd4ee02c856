"""Renders the package's HTML templates, in which every value is escaped."""

from functools import lru_cache
from pathlib import Path
from typing import Any


@lru_cache(maxsize=None)
def _environment() -> Any:
    import jinja2  # most users of a table never need it

    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parents[1]), autoescape=True,
        undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def render(template: str, **values: Any) -> str:
    """`template` is a path within the package."""
    return str(_environment().get_template(template).render(**values))

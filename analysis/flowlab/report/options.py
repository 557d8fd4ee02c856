"""What the user can choose about a report."""

from dataclasses import dataclass, fields, replace
from typing import Any

from ..columns import column_name


@dataclass(frozen=True)
class Options:
    """None leaves the choice to the experiment file's [report] table, and then to the data."""

    response: str | None = None
    factors: list[str] | None = None
    interactions: int | None = None
    reference: str | None = None
    reference_by: list[str] | None = None
    better: str | None = None  # "lower" or "higher"
    title: str | None = None

    def with_defaults(self, table: dict[str, Any]) -> "Options":
        defaults = {field.name: table[field.name] for field in fields(self)
                    if getattr(self, field.name) is None and field.name in table}
        for name in {"factors", "reference_by"} & set(defaults):
            given = defaults[name]
            defaults[name] = column_list(given if isinstance(given, str) else ",".join(given))
        return replace(self, **defaults)


def column_list(text: str) -> list[str]:
    return [column_name(name) for name in text.split(",") if name.strip()]

"""The files under configs/papers: experiments, their quick forms and the published figures."""

import re
from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).resolve().parents[3] / "configs" / "papers"
_QUICK_VALUE = re.compile(r"^([\w.]+ = )[^#\n]*\s# quick: (.*)$", re.MULTILINE)


def experiment_file(name: str) -> Path:
    return FOLDER / f"{name}.toml"


def experiment_text(name: str) -> str:
    return experiment_file(name).read_text(encoding="utf-8")


def summary(name: str) -> str:
    return experiment_text(name).partition("\n")[0].removeprefix("# ")


def write_quick_form(name: str, folder: Path) -> Path:
    """The experiment with each `key = value  # quick: other` given its other value.

    The comment may also stand on the next line.
    """
    path = folder / f"{name}-quick.toml"
    path.write_text(_QUICK_VALUE.sub(r"\1\2", experiment_text(name)), encoding="utf-8")
    return path


def published(name: str, keys: int) -> pd.DataFrame:
    """A paper's table, indexed by the text of its first `keys` columns."""
    frame = pd.read_csv(FOLDER / "published" / f"{name}.csv", comment="#",
                        converters=dict.fromkeys(range(keys), str))
    return frame.set_index(list(frame.columns[:keys]))

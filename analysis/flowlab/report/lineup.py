"""The configurations that a table or figure has room for."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .study import Study


@dataclass
class Lineup:
    names: list[str]
    short: list[str]  # without the settings that all of them share
    note: str  # a sentence for the caption, or nothing


def lineup(study: Study, count: int) -> Lineup:
    """The best configuration of each algorithm, then the best of the rest."""
    factor = study.configurations
    if study.standings:
        order = study.standings.order
    else:
        means = pd.Series(study.design.values).groupby(factor.codes).mean()
        order = means.sort_values(ascending=not study.higher).index.to_numpy()
    owner = np.zeros(len(factor.levels), dtype=np.intp)
    owner[factor.codes] = study.algorithms.codes
    further = pd.Index(owner[order]).duplicated()
    names = [factor.levels[code] for code in sorted([*order[~further], *order[further]][:count])]

    note = (f" These are {len(names)} of {len(order):,} configurations: each algorithm's best, "
            "then the next best.") * (len(names) < len(order))
    parts = [name.split(", ") for name in names]
    if len(names) < 2 or len(study.settings.columns) < 3:
        return Lineup(names, names, note)
    shared = [part for part in parts[0] if all(part in others for others in parts)]
    short = [", ".join(part for part in own if part not in shared) for own in parts]
    if not shared or not all(short):
        return Lineup(names, names, note)
    return Lineup(names, short, f"{note} All are {', '.join(shared)}.")

"""The transcribed figures, checked against what the papers derive from them."""

import numpy as np
import pytest

from flowlab.papers.files import FOLDER, published
from flowlab.papers.lot_streaming import t_test


@pytest.mark.parametrize("name, parts", [("learn-forget-table1", 3), ("learn-forget-table2", 4)])
def test_learn_forget_rows_give_the_printed_averages(name, parts):
    table = published(name, 2)
    assert len(table) == 13 * parts
    computed = table.drop("Average", level="size").groupby(level=0, sort=False).mean()
    np.testing.assert_allclose(computed, table.xs("Average", level="size"), atol=0.0101)


def test_setup_learning_rows_give_the_printed_averages():
    table = published("setup-learning-table6", 3).dropna(axis=1)
    assert table.shape == (25, 8)
    np.testing.assert_allclose(table[:-1].mean(), table.iloc[-1], rtol=1e-3)


def test_lot_streaming_table3_gives_its_table4():
    paper = published("lot-streaming-table4", 1)
    ours = t_test(published("lot-streaming-table3", 4))[paper.columns]
    for column, decimals in zip(paper, (4, 4, 5, 5, 5, 5, 2, 0, 3)):
        assert ours[column].item() == pytest.approx(paper[column].item(), abs=0.51 / 10**decimals)


def test_permutation_learning_differences_add_up():
    table = published("permutation-learning-table8", 1)
    np.testing.assert_allclose(table["upper"] - table["centre"], 0.008845, atol=1e-5)
    np.testing.assert_allclose(table["centre"] - table["lower"], 0.008845, atol=1e-5)
    centre = table["centre"]
    for b, a in [("WY", "RZ"), ("FL", "RZ"), ("FL", "WY")]:
        assert centre[f"{b} - {a}"] == pytest.approx(centre[f"{b} - NEH"] - centre[f"{a} - NEH"],
                                                     abs=2e-5)


def test_permutation_learning_nodes_fall_without_outliers():
    trimmed = published("permutation-learning-table5", 3)
    assert len(trimmed) == 30 and trimmed.index.is_unique
    whole = published("permutation-learning-table3", 2)
    assert (trimmed.loc["10", "nodes/mean"] < whole["nodes/B_C+L"]).all()


def test_every_file_starts_with_its_source():
    files = list((FOLDER / "published").iterdir())
    assert files and all(file.read_text().startswith("# ") for file in files)

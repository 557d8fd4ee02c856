"""The statistics behind the report, for use on any DataFrame of runs."""

from .anova import Anova, anova
from .design import Design, make_design
from .factors import Factor
from .instance_anova import instance_anova
from .nodes import node_statistics
from .pairs import PairedComparison
from .residuals import anderson_darling, brown_forsythe
from .samples import Welch, friedman, holm, welch, wilcoxon
from .taguchi import signal_to_noise
from .topsis import topsis
from .tukey import Comparison, tukey

__all__ = ["Anova", "Comparison", "Design", "Factor", "PairedComparison", "Welch",
           "anderson_darling", "anova", "brown_forsythe", "friedman", "holm", "instance_anova",
           "make_design", "node_statistics", "signal_to_noise", "topsis", "tukey", "welch",
           "wilcoxon"]

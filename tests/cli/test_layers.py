"""The lint script's check that includes run one way."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize("file, include, complaint", [
    ("runner/dispatch/master/a.cpp", '"runner/dispatch/rank/b.hpp"', ""),
    ("runner/system/a.cpp", '"flowlab/model/b.hpp"', ""),
    ("runner/experiment/a.cpp", '"runner/store/model/b.hpp"', "a.cpp:2: runner/experiment may not"),
    ("runner/dispatch/worker/a.hpp", "<runner/dispatch/rank/b.hpp>", "may not include"),
    ("core/model/a.cpp", '"runner/notices.hpp"', "may not include runner/notices"),
    ("runner/new/a.cpp", "<vector>", "has no row"),
])
def test_only_includes_that_run_down_pass(flowlab, file, include, complaint):
    flowlab.write(file, f"\n#include {include}\n")
    done = subprocess.run([sys.executable, flowlab.root / "scripts/layers.py", flowlab.folder],
                          capture_output=True, text=True)
    assert done.returncode == bool(complaint)
    assert complaint in done.stderr

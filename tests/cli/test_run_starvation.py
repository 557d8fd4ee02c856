"""A run that cannot end never keeps the others from ending."""

import pytest
from launches import Launch, counts, experiment, shell_block, wait_until

SLOW_COMMAND = shell_block("slow", "sleep 600", "budget.iterations = 1e6")


@pytest.mark.parametrize("endless", ['name = "exact"\nbudget = "none"', SLOW_COMMAND,
                                     'name = "ig-rs"\nbudget.iterations = 1e12'])
def test_runs_that_may_not_end_go_last(flowlab, endless):
    flowlab.write("e.toml", experiment(endless, 'name = "neh"', 'name = "ig"',
                                       names='"ta051..053"', head="budget.iterations = 2"))
    with Launch(flowlab, "e.toml", "--workers", 1, "--stop-after", 300) as launch:
        wait_until(lambda: (flowlab.folder / "e.h5").exists() and counts(flowlab, "e.h5")[0] == 6)
        launch.process.terminate()
        log = launch.finish(75)
    assert ("'exact' has no budget" in log) == ("exact" in endless)


def test_a_run_that_was_cut_off_is_named_and_gives_way_next_time(flowlab):
    # Nothing but trying it shows that the first block, with its larger budget, hangs.
    flowlab.write("e.toml", experiment(
        shell_block("hangs", "sleep 600", "budget.seconds = 0.2\nreplicates = 2"), 'name = "neh"'))
    log = flowlab("run", "e.toml", "--workers", 1, "--stop-after", 3, status=75).stderr
    assert "cut off 1 run" in log and "(hangs on ta001, replicate 1," in log
    assert counts(flowlab, "e.h5") == (0, 0, 3)
    log = flowlab("run", "e.toml", "--workers", 1, "--stop-after", 3, status=75).stderr
    assert "(hangs on ta001, replicate 2," in log and counts(flowlab, "e.h5") == (1, 0, 2)

"""An iterated greedy to make your own. docs/python.md lists all that `run` can do."""

import flowlab


def search(run: flowlab.Run, k: int = 4) -> None:
    order, value = run.insertion_descent(run.neh())
    run.offer(order)
    while run.next_iteration():
        removed = run.random.choice(order, min(k, run.jobs), replace=False).tolist()
        trial = [job for job in order if job not in removed]
        for job in removed:
            position, _ = run.best_insertion(trial, job)
            trial.insert(position, job)
        trial, trial_value = run.insertion_descent(trial)
        if trial_value <= value:
            order, value = trial, trial_value
            run.offer(order)


if __name__ == "__main__":
    print(flowlab.solve(flowlab.instance("ta011"), search, seconds=1))

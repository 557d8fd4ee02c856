#include <fmt/format.h>

#include <algorithm>

#include "flowlab/algorithms/registry.hpp"
#include "flowlab/model/words.hpp"
#include "runner/build_info.hpp"
#include "runner/cli/command.hpp"
#include "runner/notices.hpp"
#include "runner/store/access/snapshot.hpp"
#include "runner/store/model/describe.hpp"
#include "runner/store/model/json_text.hpp"
#include "runner/store/operations/summary.hpp"

namespace flowlab {
namespace {

const Record& run_by_prefix(const Results& results, const std::string& prefix) {
  const Record* found = nullptr;
  for (const Record& run : results.records()) {
    if (!key_text(run.run_id).starts_with(prefix)) continue;
    if (found) throw InputError("several run ids begin with '" + prefix + "'");
    found = &run;
  }
  if (!found) throw InputError("no run has the id '" + prefix + "'; 'flowlab export' lists them");
  return *found;
}

Solution repeat_run(const Results& results, const Record& run, std::optional<int> threads) {
  const Treatment treatment = stored_treatment(results, run.treatment);
  if (treatment.command) throw InputError("a run of an external command cannot be replayed");
  const Algorithm& algorithm = find_algorithm(treatment.name);
  const Instance instance = stored_instance(results, run.subject);
  const bool timed = treatment.budget.cpu_seconds(instance.jobs, instance.machines).has_value();
  if (timed && !algorithm.replays_under_time_limit) {
    throw InputError("a time-limited run of " + algorithm.name + " cannot be replayed");
  }
  if (const auto version = results.origins.value(run.origin, "version");
      version != full_version()) {
    warn(fmt::format("the run was made by flowlab version {}, and this is {}", version,
                     full_version()));
  }
  const double stored_threads = std::fmin(results.origins.number(run.origin, "threads"), 4096);
  SolveOptions options{.parameters = configure(algorithm, treatment.parameters, instance.shape()),
                       .budget = treatment.budget,
                       .seed = run.seed,
                       .threads = threads.value_or(static_cast<int>(std::fmax(stored_threads, 1))),
                       .start = treatment.start};
  // A failed run left no log, so it gets the real clock: it is repeated to see it fail.
  if (run.outcome.ok()) options.replay = unpack_details(run.outcome.details).clock_log;
  return solve(instance, algorithm, options);
}

int replay_run(const Arguments& arguments) {
  const Results results = read_snapshot(arguments.text("RESULTS.h5"), Reading::everything).results;
  const Record& run = run_by_prefix(results, lowered(trimmed(arguments.text("run"))));
  const Solution again = repeat_run(results, run, arguments.integer("threads", 1, 4096));
  const Outcome& stored = run.outcome;
  const Sequence order = unpack_details(stored.details).order;
  const bool same = again.order == order && again.score.objective == stored.objective &&
                    again.iterations == stored.iterations;
  if (arguments.has("json")) {
    fmt::print(
        "{{\"run_id\": \"{}\", \"identical\": {}, \"objective\": {}, \"makespan\": {}, "
        "\"flowtime\": {}, \"iterations\": {}, \"evaluations\": {}, \"sequence\": [{}]}}\n",
        key_text(run.run_id), same, json_number(again.score.objective),
        json_number(again.score.makespan), json_number(again.score.flowtime), again.iterations,
        again.evaluations, sequence_text(again.order, ','));
  } else {
    fmt::print("run {}\n", run_title(results, run));
    fmt::print("stored    objective {}, {} iterations, order {}\n", number_text(stored.objective),
               stored.iterations, sequence_text(order));
    fmt::print("replayed  objective {}, {} iterations, order {}\n",
               number_text(again.score.objective), again.iterations, sequence_text(again.order));
    fmt::print("{}\n", same ? "identical" : "DIFFERENT");
  }
  return same ? exit_status::done : exit_status::failed;
}

}  // namespace

Command replay_command() {
  return {
      .name = "replay",
      .summary = "Repeat one stored run, to the same result",
      .details =
          "A time-limited run stops at the very step at which it stopped then, on any machine.\n"
          "External commands and time-limited milp cannot be replayed. The exit status is 1 if\n"
          "the result differs.",
      .operands = {{"RESULTS.h5"}},
      .options = {{.name = "run",
                   .value = "RUN_ID",
                   .help = "the run's id, or its first digits",
                   .required = true},
                  {"threads", "N", "threads to use; by default as many as then"},
                  {"json", "", "print one JSON object"}},
      .examples = {"flowlab replay study.h5 --run 3f2a9c1b"},
      .run = replay_run};
}

}  // namespace flowlab

#include <fmt/format.h>

#include <set>

#include "runner/cli/command.hpp"
#include "runner/notices.hpp"
#include "runner/store/access/snapshot.hpp"
#include "runner/store/operations/summary.hpp"
#include "runner/store/operations/verifier.hpp"

namespace flowlab {
namespace {

int verify_sound_file(const std::string& file) {
  // One line a run. Its own faults come first, as those of derived columns may only follow.
  std::map<std::uint64_t, std::string> derived;
  const auto inspect = [&](const Hdf5Input& input, const Results& stored) {
    verify_derived_columns(input, stored, [&](const Record& run, const std::string& what) {
      derived.try_emplace(run.run_id, what);
    });
  };
  const Snapshot snapshot = read_snapshot(file, Reading::everything, inspect);
  const Results& results = snapshot.results;
  std::set<std::uint64_t> faulty;
  const auto report = [&](const Record& run, const std::string& what) {
    if (faulty.insert(run.run_id).second) fmt::print("{}: {}\n", run_title(results, run), what);
  };
  verify_runs(results, report);
  for (const auto& [id, what] : derived) report(*results.find(id), what);

  if (snapshot.journal.damaged_bytes > 0) {
    warn(counted(snapshot.journal.damaged_bytes, "byte") +
         " of the journal cannot be read; 'flowlab run' does their runs again");
  }
  fmt::print("{}: {} checked, {} wrong\n", file, counted(results.records().size(), "run"),
             faulty.size());
  return faulty.empty() ? exit_status::done : exit_status::failed;
}

int verify_file(const Arguments& arguments) {
  try {
    return verify_sound_file(arguments.text("RESULTS.h5"));
  } catch (const DamagedFile& damage) {
    fmt::print("{}\n", damage.what());
    return exit_status::failed;
  }
}

}  // namespace

Command verify_command() {
  return {
      .name = "verify",
      .summary = "Check every run of a results file with the reference evaluator",
      .details =
          "Scores each stored order again. Also checks bounds and claims of optimality against\n"
          "all known orders, the columns reference, rpd and imp, and that each run's instance,\n"
          "settings and seed are those of its run_id. The exit status is 1 if any is wrong.",
      .operands = {{"RESULTS.h5"}},
      .examples = {"flowlab verify study.h5"},
      .run = verify_file};
}

}  // namespace flowlab

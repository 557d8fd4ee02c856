#include <fmt/format.h>

#include "flowlab/model/words.hpp"
#include "runner/cli/command.hpp"
#include "runner/notices.hpp"
#include "runner/store/access/snapshot.hpp"
#include "runner/store/access/writer_lock.hpp"
#include "runner/store/model/json_text.hpp"
#include "runner/store/operations/arpd.hpp"
#include "runner/store/operations/summary.hpp"

namespace flowlab {
namespace {

double status_seconds_left(const Results& results, const Tally& tally) {
  return tally.remaining == 0 ? 0 : results.seconds_left;
}

void print_status_json(const Results& results, bool running) {
  const Tally tally = results.tally();
  std::vector<std::string> rows;
  for (const ArpdRow& row : arpd_rows(results)) {
    rows.push_back(fmt::format(R"({{"variant": {}, "arpd": {}, "runs": {}}})",
                               json_quoted(row.variant), json_number(row.arpd), row.runs));
  }
  fmt::print(
      "{{\"name\": {}, \"done\": {}, \"failed\": {}, \"remaining\": {}, \"outside_design\": {}, "
      "\"running\": {}, \"seconds_left\": {}, \"arpd\": [{}]}}\n",
      json_quoted(results.design.name), tally.done, tally.failed, tally.remaining, tally.others,
      running, json_number(status_seconds_left(results, tally)), joined(rows, ", "));
}

void print_status_text(const Results& results, bool running) {
  const Tally tally = results.tally();
  const Shard& shard = results.design.shard;
  fmt::print("{}{}: {}\n", results.design.name, shard.count > 1 ? ", shard " + shard.text() : "",
             running                    ? "running"
             : results.design.runs == 0 ? "only the journal is there"
             : tally.remaining == 0     ? "complete"
                                        : "stopped; 'flowlab run' resumes it");
  fmt::print("done       {}\nfailed     {}\n{}remaining  {}\n", tally.done, tally.failed,
             failure_lines(results), tally.remaining);
  if (const double seconds = status_seconds_left(results, tally); seconds > 0) {
    fmt::print("time left  about {}{}\n", duration_text(seconds),
               running ? "" : " on the cores of the last launch");
  }
  if (tally.others > 0) {
    fmt::print("also kept  {} outside the design\n", counted(tally.others, "run"));
  }
  if (const auto rows = arpd_rows(results); !rows.empty()) fmt::print("\n{}", arpd_table(rows));
}

int show_status(const Arguments& arguments) {
  const std::filesystem::path file = arguments.text("RESULTS.h5");
  // Asked first, so that "not running" never comes with counts that were about to grow.
  const bool running = is_being_written(file);
  const Results results = read_snapshot(file, Reading::values).results;
  arguments.has("json") ? print_status_json(results, running) : print_status_text(results, running);
  return exit_status::done;
}

}  // namespace

Command status_command() {
  return {.name = "status",
          .summary = "Show how far an experiment is, and the ARPD so far",
          .details = "Also works while the experiment runs, and after a crash. Changes nothing.",
          .operands = {{"RESULTS.h5"}},
          .options = {{"json", "", "print one JSON object"}},
          .examples = {"flowlab status study.h5"},
          .run = show_status};
}

}  // namespace flowlab

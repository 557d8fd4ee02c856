#include <fmt/format.h>

#include "runner/cli/command.hpp"
#include "runner/notices.hpp"
#include "runner/store/access/store.hpp"
#include "runner/store/operations/merger.hpp"

namespace flowlab {
namespace {

int merge_files(const Arguments& arguments) {
  const std::string output = arguments.text("output");
  Store store(output);
  Merger merger(store.results());
  for (const std::string& file : arguments.texts("RESULTS.h5")) {
    merger.add(read_snapshot(file, Reading::everything).results);
  }
  merger.finish();
  store.save();
  if (merger.conflicts() > 0) {
    warn(counted(merger.conflicts(), "run") +
         " came again with another objective, as time-limited runs may; the first is kept");
  }
  tell(fmt::format("{}: {}, {} remaining", output, counted(store.results().records().size(), "run"),
                   store.results().tally().remaining));
  return exit_status::done;
}

}  // namespace

Command merge_command() {
  return {.name = "merge",
          .summary = "Join results files into one",
          .details =
              "Keeps each run once, a finished one over a failed one, and computes the references\n"
              "and RPDs anew. If the output exists, its runs are kept too.",
          .operands = {{.name = "RESULTS.h5", .repeats = true}},
          .options = {{.name = "output",
                       .value = "OUT.h5",
                       .help = "the file to write",
                       .letter = 'o',
                       .required = true}},
          .examples = {"flowlab merge study.*-of-10.h5 -o study.h5"},
          .run = merge_files};
}

}  // namespace flowlab

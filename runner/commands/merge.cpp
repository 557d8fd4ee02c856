#include <fmt/format.h>

#include "runner/cli/command.hpp"
#include "runner/notices.hpp"
#include "runner/store/access/store.hpp"
#include "runner/store/operations/merger.hpp"

#include <map>

namespace flowlab {
namespace {

int merge_files(const Arguments& arguments) {
  const std::string output = arguments.text("output");
  // Locked, so that no run can arrive in a file between reading and removing it.
  std::map<std::filesystem::path, WriterLock> to_remove;
  for (const std::string& file : arguments.texts("RESULTS.h5")) {
    const auto path = std::filesystem::weakly_canonical(std::filesystem::absolute(file));
    if (arguments.has("remove-inputs") &&
        path != std::filesystem::weakly_canonical(std::filesystem::absolute(output))) {
      to_remove.try_emplace(path, path);
    }
  }
  Store store(output);
  Merger merger(store.results());
  for (const std::string& file : arguments.texts("RESULTS.h5")) {
    merger.add(read_snapshot(file, Reading::everything).results);
  }
  merger.finish();
  store.save();
  for (const auto& [file, lock] : to_remove) {
    lock.check();
    remove(journal_path(file));
    remove(file);
  }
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
                       .required = true},
                      {"remove-inputs", "", "remove the other files once their runs are saved"}},
          .examples = {"flowlab merge study.*-of-10.h5 -o study.h5"},
          .run = merge_files};
}

}  // namespace flowlab

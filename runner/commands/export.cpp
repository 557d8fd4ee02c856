#include "runner/cli/command.hpp"
#include "runner/store/access/snapshot.hpp"
#include "runner/store/operations/csv_export.hpp"

namespace flowlab {

Command export_command() {
  return {.name = "export",
          .summary = "Print the runs of a results file as CSV",
          .details =
              "One row per run, with every column and the job order, also while the experiment\n"
              "runs. Text that a spreadsheet would take for a formula gets an apostrophe in front.",
          .operands = {{"RESULTS.h5"}},
          .examples = {"flowlab export study.h5 > study.csv"},
          .run = [](const Arguments& arguments) {
            export_csv(read_snapshot(arguments.text("RESULTS.h5"), Reading::everything).results,
                       stdout);
            return exit_status::done;
          }};
}

}  // namespace flowlab

#include "runner/cli/command.hpp"
#include "runner/launch/python.hpp"
#include "runner/system/program.hpp"

namespace flowlab {

Command reproduce_command() {
  return {.name = "reproduce",
          .summary = "Rerun a published experiment, and print its table beside the paper's",
          .details =
              "Also draws the paper's figures. Without NAME, lists the experiments.\nNeeds Python, "
              "as 'report' does.",
          .operands = {{.name = "NAME", .required = false}},
          .options = {{"quick", "", "Run the small form, which takes minutes on a laptop"},
                      {"scale", "F", "Multiply every budget of time by F"},
                      {"race", "", "Race a calibration, in place of its full factorial"},
                      {"output", "DIR",
                       "Where results and tables go; by default the current folder", 'o'},
                      {"workers", "N", "Runs at a time; by default one per core"},
                      {"stop-after", "SECONDS", "Stop in time; the same command resumes"},
                      {"no-run", "", "Tabulate the runs that are there"}},
          .examples = {"flowlab reproduce", "flowlab reproduce learn-forget-table1 --scale 0.01"},
          .rest = Command::Rest::everything,
          .run = [](const Arguments& arguments) -> int {
            exec_program(python_module_call("flowlab.papers", arguments.rest));
          }};
}

}  // namespace flowlab

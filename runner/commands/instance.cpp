#include <algorithm>
#include <iostream>

#include "flowlab/algorithms/milp/lp_file.hpp"
#include "flowlab/instances/write.hpp"
#include "flowlab/model/input_error.hpp"
#include "flowlab/model/words.hpp"
#include "runner/notices.hpp"
#include "runner/single/options.hpp"

namespace flowlab {
namespace {

std::vector<std::string> instance_formats() { return {"json", "taillard", "sdst", "lp"}; }

/// Solvers work to absolute tolerances of about 1e-7, and with 16 digits.
void warn_of_lp_tolerances(const Instance& instance) {
  const auto is_extreme = [](double time) { return time > 1e8 || (time > 0 && time < 1e-3); };
  if (std::ranges::none_of(instance.processing, is_extreme) &&
      std::ranges::none_of(instance.setups.wide(), is_extreme)) {
    return;
  }
  warn(
      "with times above 1e8 or below 0.001, a solver may call a wrong order optimal; give the "
      "times in another unit, or use 'flowlab solve', which checks its proofs");
}

int print_instance(const Arguments& arguments) {
  const std::string format = lowered(arguments.text("format", "json"));
  if (std::ranges::count(instance_formats(), format) == 0) {
    throw InputError(unknown_word("format", format, instance_formats()));
  }
  const Instance instance = requested_instance(arguments);
  if (format == "lp") {
    write_lp(instance, std::cout);
    warn_of_lp_tolerances(instance);
  } else {
    for (const auto& message : write_instance(std::cout, instance, format)) warn(message);
  }
  return exit_status::done;
}

}  // namespace

Command instance_command() {
  const Option format{.name = "format",
                      .value = "FORMAT",
                      .help = "json (the default), taillard, sdst, or lp for a MILP solver",
                      .suggestions = instance_formats()};
  return {.name = "instance",
          .summary = "Print an instance, or convert it",
          .details = instance_help(),
          .operands = {{"INSTANCE"}},
          .options = concatenated({{format}, instance_options()}),
          .examples = {"flowlab instance SDST50_ta001 --shop no-wait > SDST50_ta001.json",
                       "flowlab instance plant.csv --format taillard",
                       "flowlab instance ta001 --format lp > ta001.lp"},
          .run = print_instance};
}

}  // namespace flowlab

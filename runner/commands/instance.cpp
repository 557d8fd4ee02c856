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

int print_instance(const Arguments& arguments) {
  const std::string format = lowered(arguments.text("format", "json"));
  if (std::ranges::count(instance_formats(), format) == 0) {
    throw InputError(unknown_word("format", format, instance_formats()));
  }
  const Instance instance = requested_instance(arguments);
  if (format == "lp") {
    write_lp(instance, std::cout);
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

#include "flowlab/instances/best_known.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "flowlab/instances/builtin.hpp"
#include "flowlab/instances/key.hpp"
#include "flowlab/model/words.hpp"
#include "runner/single/options.hpp"

namespace flowlab {
namespace {

std::string published_row(const std::string& name, const Arguments& arguments) {
  Shape shape = builtin_shape(name);
  apply_problem_options(arguments, shape.problem);
  const std::string start = fmt::format("{},{},{}", name, shape.jobs, shape.machines);
  const auto key = builtin_key_parts(name).under(shape.problem.objective);
  const auto best = best_known(key, shape.problem);
  if (!best) return start + ",,false,,\n";
  return fmt::format("{},{},{},{},\"{}\"\n", start, number_text(best->value), best->proven_optimal,
                     best->date, best->credit);
}

int print_published(const Arguments& arguments) {
  // A wrong option is refused even if no name is known.
  Problem problem;
  apply_problem_options(arguments, problem);
  std::string table = "instance,jobs,machines,best_known,proven,date,credit\n";
  for (const std::string& selection : arguments.texts("NAME")) {
    if (arguments.has("skip-unknown") && !builtin_name(selection)) continue;
    for (const auto& name : builtin_names(selection)) table += published_row(name, arguments);
  }
  fmt::print("{}", table);
  return exit_status::done;
}

}  // namespace

Command published_command() {
  auto options = instance_options();
  options.resize(problem_option_names().size());
  options.push_back({"skip-unknown", "", "Passes over whatever is not a built-in instance's name"});
  return {.name = "published",
          .summary = "Print the best-known values of built-in instances as CSV",
          .details =
              "NAME is an instance, a range or a set. Lower values may have been published since\n"
              "the date of a row.",
          .operands = {{.name = "NAME", .repeats = true}},
          .options = options,
          .examples = {"flowlab published ta001..010 --shop no-wait"},
          .run = print_published};
}

}  // namespace flowlab

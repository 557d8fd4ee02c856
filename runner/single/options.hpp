#pragma once

#include <string>
#include <vector>

#include "flowlab/model/instance.hpp"
#include "flowlab/search/budget.hpp"
#include "runner/cli/command.hpp"
#include "runner/notices.hpp"

/// The options that the commands on a single instance share.
namespace flowlab {

/// The flag of an experiment key: dashes for underscores.
std::string flag_name(std::string key);

std::vector<Option> concatenated(const std::vector<std::vector<Option>>& groups);

/// The problem, and how to read an ambiguous file.
std::vector<Option> instance_options();

/// What --help says of the operand INSTANCE and of curves.
std::string instance_help();

void apply_problem_options(const Arguments& arguments, Problem& problem);

/// The operand INSTANCE, valid under the options' problem. `warning` gets what the reader notes.
Instance requested_instance(const Arguments& arguments,
                            const std::function<void(const std::string&)>& warning = warn);

/// --algorithm, --threads and the budget.
std::vector<Option> search_options(const std::string& default_algorithm);

Budget requested_budget(const Arguments& arguments);

/// Call it before reading any input: for more than one thread it may start the program again.
int requested_threads(const Arguments& arguments);

}  // namespace flowlab

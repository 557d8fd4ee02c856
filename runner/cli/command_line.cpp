#include "runner/cli/command_line.hpp"

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include "flowlab/model/input_error.hpp"
#include "flowlab/model/words.hpp"

namespace flowlab {
namespace {

namespace po = boost::program_options;

std::vector<po::option> read_options(const Command& command,
                                     const std::vector<std::string>& words) {
  po::options_description described;
  std::vector<std::string> flags = {"--help"};
  for (const auto& option : command.options) {
    const std::string names = option.letter ? option.name + "," + option.letter : option.name;
    described.add_options()(names.c_str(), new po::untyped_value(option.value.empty()), "");
    flags.push_back("--" + option.name);
  }
  // An abbreviation that works today would break when a later release adds an option.
  const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
  try {
    return po::command_line_parser(words).options(described).style(style).run().options;
  } catch (const po::unknown_option& error) {
    throw InputError(unknown_word("option", split(error.get_option_name(), '=')[0], flags));
  } catch (const po::error& error) {
    throw InputError(error.what());
  }
}

void place_operands(const Command& command, const std::vector<std::string>& given,
                    Arguments& arguments) {
  auto next = given.begin();
  for (const auto& operand : command.operands) {
    if (next == given.end()) {
      if (operand.required) throw InputError(operand.name + " is missing");
      continue;
    }
    const auto end = operand.repeats ? given.end() : next + 1;
    arguments.values[operand.name].assign(next, end);
    next = end;
  }
  if (next != given.end()) throw InputError("unexpected argument '" + *next + "'");
}

void check_counts(const Command& command, const Arguments& arguments) {
  for (const auto& option : command.options) {
    const auto count = arguments.texts(option.name).size();
    if (option.required && count == 0) throw InputError("--" + option.name + " is missing");
    if (!option.repeats && count > 1) throw InputError("--" + option.name + " is given twice");
  }
}

}  // namespace

Arguments parse_command_line(const Command& command, const std::vector<std::string>& words) {
  Arguments arguments;
  arguments.words = words;
  const auto first = words.begin() + 2;
  if (command.rest == Command::Rest::everything) {
    arguments.rest.assign(first, words.end());
    return arguments;
  }
  auto last = words.end();
  if (command.rest == Command::Rest::after_dashes) {
    last = std::find(first, last, "--");
    if (last != words.end()) arguments.rest.assign(last + 1, words.end());
  }
  std::vector<std::string> operands;
  for (const auto& option : read_options(command, {first, last})) {
    auto& values = option.string_key.empty() ? operands : arguments.values[option.string_key];
    values.push_back(option.value.empty() ? "" : option.value.front());
  }
  place_operands(command, operands, arguments);
  check_counts(command, arguments);
  return arguments;
}

}  // namespace flowlab

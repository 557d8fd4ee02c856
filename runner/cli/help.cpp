#include "runner/cli/help.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "flowlab/model/words.hpp"

namespace flowlab {
namespace {

constexpr std::size_t help_width = 100;

std::string long_form(const Option& option) {
  return "--" + option.name + (option.value.empty() ? "" : " " + option.value);
}

std::string option_term(const Option& option) {
  return (option.letter ? fmt::format("-{}, ", option.letter) : "    ") + long_form(option);
}

}  // namespace

std::string help_row(std::string_view term, std::string_view meaning, std::size_t term_width) {
  std::string text;
  std::string line = fmt::format("  {:<{}} ", term, term_width);
  for (const auto word : split(meaning, ' ')) {
    if (line.size() + word.size() >= help_width) {
      text += line + "\n";
      line.assign(term_width + 3, ' ');
    }
    line += fmt::format(" {}", word);
  }
  return text + line + "\n";
}

std::string usage(const Command& command) {
  std::string text = "flowlab " + command.name;
  for (const auto& operand : command.operands) {
    const std::string term = operand.name + (operand.repeats ? "..." : "");
    text += operand.required ? " " + term : " [" + term + "]";
  }
  for (const auto& option : command.options) {
    if (option.required) text += " " + long_form(option);
  }
  if (!std::ranges::all_of(command.options, &Option::required)) text += " [OPTIONS]";
  return command.rest == Command::Rest::after_dashes ? text + " [-- ...]" : text;
}

std::string command_help(const Command& command) {
  std::string text = fmt::format("Usage: {}\n\n{}\n", usage(command), command.summary);
  if (!command.details.empty()) text += fmt::format("\n{}\n", trimmed(command.details));
  auto options = command.options;
  options.push_back({.name = "help", .help = "Show this help", .letter = 'h'});
  std::size_t width = 0;
  for (const auto& option : options) width = std::max(width, option_term(option).size());
  text += "\nOptions:\n";
  for (auto& option : options) {
    option.help[0] = static_cast<char>(std::toupper(option.help[0] & 0xff));
    text += help_row(option_term(option), option.help, width);
  }
  text += "\nExamples:\n";
  for (const auto& example : command.examples) text += "  " + example + "\n";
  return text;
}

std::string program_help(const std::vector<Command>& commands) {
  std::string text =
      "Usage: flowlab COMMAND ...\n\n"
      "A parallel experiment runner for flowshop scheduling research.\n\nCommands:\n";
  for (const auto& command : commands) {
    if (!command.summary.empty()) text += help_row(command.name, command.summary, 10);
  }
  return text + R"(
'flowlab COMMAND --help' explains a command, and 'flowlab --version' names this build.

Examples:
  flowlab solve ta001 --shop no-wait
  flowlab init && flowlab run experiment.toml && flowlab report experiment.h5 -o report

Exit status: 0 done; 1 some runs failed or a check found a mismatch; 2 bad input, nothing changed;
75 stopped early, run again to resume.
)";
}

}  // namespace flowlab

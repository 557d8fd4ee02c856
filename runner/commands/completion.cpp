#include <fmt/format.h>

#include "flowlab/model/words.hpp"
#include "runner/commands/commands.hpp"

namespace flowlab {
namespace {

/// One branch of a `case` on "COMMAND PREVIOUS_WORD" for each option that takes a value.
std::string value_branches(const Command& command) {
  std::string text;
  for (const auto& option : command.options) {
    if (option.value.empty()) continue;
    std::string pattern = fmt::format("'{} --{}'", command.name, option.name);
    if (option.letter) pattern += fmt::format(" | '{} -{}'", command.name, option.letter);
    text += fmt::format("    {}) words='{}' ;;\n", pattern, joined(option.suggestions, " "));
  }
  return text;
}

std::string flag_branch(const Command& command) {
  std::string flags = "--help";
  for (const auto& option : command.options) flags += " --" + option.name;
  return fmt::format("    '{} '*) [[ $current != -* ]] || words='{}' ;;\n", command.name, flags);
}

int print_completion(const Arguments& /*arguments*/) {
  std::string names = "--help --version";
  std::string branches;
  for (const auto& command : all_commands()) {
    if (command.summary.empty()) continue;
    names += " " + command.name;
    branches += value_branches(command) + flag_branch(command);
  }
  fmt::print(R"script(# shellcheck shell=bash
_flowlab() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} words=
  case "${{COMP_WORDS[1]}} ${{COMP_WORDS[COMP_CWORD - 1]}}" in
{}  esac
  ((COMP_CWORD > 1)) || words='{}'
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}
complete -o default -F _flowlab flowlab
)script",
             branches, names);
  return exit_status::done;
}

}  // namespace

Command completion_command() {
  return {.name = "completion",
          .summary = "Print the completion script for bash",
          .examples = {"source <(flowlab completion)"},
          .run = print_completion};
}

}  // namespace flowlab

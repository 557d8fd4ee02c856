#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <new>

#include "flowlab/kernels/simd.hpp"
#include "flowlab/model/input_error.hpp"
#include "flowlab/model/words.hpp"
#include "runner/build_info.hpp"
#include "runner/cli/command_line.hpp"
#include "runner/cli/help.hpp"
#include "runner/commands/commands.hpp"

namespace flowlab {
namespace {

bool is_help(const std::string& word) { return word == "--help" || word == "-h"; }

const Command& find_command(const std::vector<Command>& commands, const std::string& name) {
  std::vector<std::string> names;
  for (const auto& command : commands) {
    if (command.name == name) return command;
    if (!command.summary.empty()) names.push_back(command.name);
  }
  throw InputError(unknown_word("command", name, names));
}

int show(const std::string& text) {
  fmt::print("{}", text);
  return exit_status::done;
}

Arguments arguments_for(const Command& command, const std::vector<std::string>& words) {
  try {
    return parse_command_line(command, words);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}\nUsage: {}\nSee 'flowlab {} --help'.", error.what(),
                                 usage(command), command.name));
  }
}

int dispatch(const std::vector<std::string>& words) {
  cap_instruction_set_from_environment();
  const auto commands = all_commands();
  if (words.size() < 2) throw InputError("no command given\n\n" + program_help(commands));
  if (words[1] == "--version") {
    return show(fmt::format("flowlab {} (commit {}, {}, instruction set {})\n", version(), commit(),
                            compiler(), instruction_set_in_use()));
  }
  if (words[1] == "help" || is_help(words[1])) {
    return show(words.size() > 2 ? command_help(find_command(commands, words[2]))
                                 : program_help(commands));
  }
  const auto& command = find_command(commands, words[1]);
  if (std::any_of(words.begin(), std::ranges::find(words, "--"), is_help)) {
    return show(command_help(command));
  }
  return command.run(arguments_for(command, words));
}

int fail(const char* message, int status) {
  std::fprintf(stderr, "flowlab: %s\n", message);
  return status;
}

}  // namespace
}  // namespace flowlab

int main(int argc, char** argv) {
  using namespace flowlab;
  try {
    const int status = dispatch({argv, argv + argc});
    // Output cut short by a full disk must not pass for a result.
    const bool written = std::fflush(stdout) == 0 && std::ferror(stdout) == 0;
    return written ? status : fail("cannot write the output", exit_status::failed);
  } catch (const InputError& error) {
    return fail(error.what(), exit_status::bad_input);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", exit_status::failed);
  } catch (const std::exception& error) {
    return fail(error.what(), exit_status::failed);
  }
}

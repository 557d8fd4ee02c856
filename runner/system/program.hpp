#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace flowlab {

/// Runs the file words[0] without a shell, with `input` on its stdin, and waits. It gets our TERM
/// and INT signals. Returns the exit status, or 128 plus the signal that killed it.
int run_program(const std::vector<std::string>& words, const std::string& input = "");

/// The same, and gives `listener` each line of its stdout as it comes. With `quiet`, its stderr is
/// dropped.
int read_program(const std::vector<std::string>& words, const std::string& input,
                 const std::function<void(const std::string&)>& listener, bool quiet = false);

/// Becomes the file words[0].
[[noreturn]] void exec_program(const std::vector<std::string>& words);

/// The executable file that a shell in `folder` would run, or an empty path.
std::filesystem::path locate_program(const std::string& name, const std::filesystem::path& folder);

}  // namespace flowlab

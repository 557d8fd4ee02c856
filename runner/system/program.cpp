#include "runner/system/program.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <system_error>

#include "flowlab/model/words.hpp"
#include "runner/system/processes.hpp"

namespace flowlab {
namespace {

volatile std::sig_atomic_t awaited_child = 0;

void forward_to_child(int signal) { kill(awaited_child, signal); }

bool is_executable_file(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0;
}

/// Returns only on failure.
void try_to_exec(const std::vector<std::string>& words) {
  execv(words[0].c_str(), exec_list(words).data());
}

/// A file in memory, which unlike a pipe cannot fill up or lose its reader.
bool feed_stdin(const std::string& input) {
  const int file = memfd_create("input", MFD_CLOEXEC);
  return pwrite(file, input.data(), input.size(), 0) == std::ssize(input) &&
         dup2(file, STDIN_FILENO) == STDIN_FILENO;
}

/// `in_child` comes before the exec, and `meanwhile` before the wait.
int run_child(const std::vector<std::string>& words, const std::string& input,
              const std::function<void()>& in_child, const std::function<void()>& meanwhile) {
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child < 0)
    throw std::system_error(errno, std::generic_category(), "cannot start " + words[0]);
  if (child == 0) {
    in_child();
    if (feed_stdin(input)) try_to_exec(words);
    std::perror(words[0].c_str());
    _exit(127);
  }
  awaited_child = child;
  const auto on_term = std::signal(SIGTERM, forward_to_child);
  const auto on_interrupt = std::signal(SIGINT, forward_to_child);
  meanwhile();
  int status = 0;
  const bool ended = TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) == child;
  std::signal(SIGTERM, on_term);
  std::signal(SIGINT, on_interrupt);
  if (!ended) throw std::system_error(errno, std::generic_category(), "lost track of " + words[0]);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

}  // namespace

int run_program(const std::vector<std::string>& words, const std::string& input) {
  return run_child(
      words, input, [] {}, [] {});
}

int read_program(const std::vector<std::string>& words, const std::string& input,
                 const std::function<void(const std::string&)>& listener, bool quiet) {
  Pipe output;
  const auto redirect = [&] {
    dup2(output.writing.get(), STDOUT_FILENO);
    if (quiet) dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDERR_FILENO);
  };
  return run_child(words, input, redirect, [&] {
    output.writing.close();
    for (std::string text; output.reading;) {
      read_available(output.reading, text);
      for (auto end = text.find('\n'); end != std::string::npos; end = text.find('\n')) {
        listener(text.substr(0, end));
        text.erase(0, end + 1);
      }
    }
  });
}

void exec_program(const std::vector<std::string>& words) {
  std::fflush(nullptr);
  try_to_exec(words);
  throw std::system_error(errno, std::generic_category(), "cannot start " + words[0]);
}

std::filesystem::path locate_program(const std::string& name, const std::filesystem::path& folder) {
  const char* search = std::getenv("PATH");
  const bool searched = search && name.find('/') == std::string::npos;
  for (const auto place : split(searched ? search : "", ':')) {
    auto path = folder / place / name;
    if (is_executable_file(path)) return path;
  }
  return {};
}

}  // namespace flowlab

#include "runner/launch/program.hpp"

#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <system_error>

namespace flowlab {
namespace {

volatile std::sig_atomic_t awaited_child = 0;

void forward_to_child(int signal) { kill(awaited_child, signal); }

/// Returns only on failure.
void try_to_exec(std::vector<std::string> words) {
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  execv(pointers[0], pointers.data());
}

/// A file in memory, which unlike a pipe cannot fill up or lose its reader.
bool feed_stdin(const std::string& input) {
  const int file = memfd_create("input", MFD_CLOEXEC);
  return pwrite(file, input.data(), input.size(), 0) == std::ssize(input) &&
         dup2(file, STDIN_FILENO) == STDIN_FILENO;
}

}  // namespace

int run_program(const std::vector<std::string>& words, const std::string& input) {
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child < 0)
    throw std::system_error(errno, std::generic_category(), "cannot start " + words[0]);
  if (child == 0) {
    if (feed_stdin(input)) try_to_exec(words);
    std::perror(words[0].c_str());
    _exit(127);
  }
  awaited_child = child;
  const auto on_term = std::signal(SIGTERM, forward_to_child);
  const auto on_interrupt = std::signal(SIGINT, forward_to_child);
  int status = 0;
  const bool ended = TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) == child;
  std::signal(SIGTERM, on_term);
  std::signal(SIGINT, on_interrupt);
  if (!ended) throw std::system_error(errno, std::generic_category(), "lost track of " + words[0]);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void exec_program(const std::vector<std::string>& words) {
  std::fflush(nullptr);
  try_to_exec(words);
  throw std::system_error(errno, std::generic_category(), "cannot start " + words[0]);
}

}  // namespace flowlab

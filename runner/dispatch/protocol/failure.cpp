#include "runner/dispatch/protocol/failure.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <algorithm>
#include <cstring>

#include "flowlab/model/words.hpp"
#include "runner/store/model/json_text.hpp"

namespace flowlab {

Outcome failure(Status status, std::string_view reason, std::string_view stderr_tail,
                double wall_seconds) {
  std::string message(reason.substr(0, stderr_tail_bytes));
  stderr_tail.remove_prefix(stderr_tail.size() - std::min(stderr_tail.size(), stderr_tail_bytes));
  if (!trimmed(stderr_tail).empty()) message.append("; stderr: ").append(trimmed(stderr_tail));
  // HDF5 would end the text at a zero, and a terminal would obey an escape.
  std::ranges::replace_if(
      message, [](unsigned char byte) { return byte < ' ' && byte != '\n' && byte != '\t'; }, ' ');
  return {.status = status,
          .wall_seconds = wall_seconds,
          .details = pack_details({.message = valid_utf8(message)})};
}

std::string ending_text(int wait_status) {
  if (WIFEXITED(wait_status)) return fmt::format("exit status {}", WEXITSTATUS(wait_status));
  return fmt::format("signal {} ({})", WTERMSIG(wait_status), strsignal(WTERMSIG(wait_status)));
}

bool killed_from_outside(int wait_status) {
  const int signal = WIFSIGNALED(wait_status) ? WTERMSIG(wait_status) : 0;
  return signal == SIGKILL || signal == SIGTERM || signal == SIGINT || signal == SIGHUP ||
         signal == SIGUSR1;
}

std::string timeout_reason(double seconds) {
  return fmt::format("no result within the timeout of {:g} s", seconds);
}

std::string memory_reason(double limit_mb) {
  if (limit_mb == 0) return "out of memory";
  return fmt::format("exceeded the memory limit of {:g} MB", limit_mb);
}

}  // namespace flowlab

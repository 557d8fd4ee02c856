#pragma once

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstddef>

/// The terminal on stderr.
namespace flowlab {

inline constexpr const char* clear_line = "\r\033[K";

inline std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

/// Then the line being drawn is the shell's, with the user's next command on it.
inline bool in_background() {
  const pid_t foreground = tcgetpgrp(STDERR_FILENO);
  return foreground > 0 && foreground != getpgrp();
}

}  // namespace flowlab

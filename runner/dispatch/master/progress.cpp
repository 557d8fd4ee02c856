#include "runner/dispatch/master/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>

#include "runner/notices.hpp"
#include "runner/system/clock.hpp"
#include "runner/system/terminal.hpp"

namespace flowlab {
namespace {

/// Never as wide as the terminal, or it would wrap and could not be drawn over.
std::string with_bar(double share, const std::string& text) {
  const std::size_t columns = terminal_columns() - 1;
  if (columns < text.size() + 10) return text.substr(0, columns);
  const std::size_t width = std::min<std::size_t>(30, columns - text.size() - 3);
  const auto filled = static_cast<std::size_t>(share * static_cast<double>(width));
  return "[" + std::string(filled, '#') + std::string(width - filled, '-') + "] " + text;
}

}  // namespace

Progress::Progress()
    : on_terminal_(isatty(STDERR_FILENO) == 1),
      started_(steady_seconds()),
      next_(on_terminal_ ? started_ : started_ + 2) {}

void Progress::clear() {
  if (std::exchange(bar_shown_, false)) std::fputs(clear_line, stderr);
}

void Progress::show(const Tally& tally, double seconds_left) {
  const double now = steady_seconds();
  if (now < next_) return;
  // A log gets its lines ever more rarely, so that days of it stay readable.
  next_ = now + (on_terminal_ ? 0.2 : std::min(now - started_, 300.0));

  const std::uint64_t ended = tally.done + tally.failed;
  const std::uint64_t total = std::max<std::uint64_t>(1, ended + tally.remaining);
  std::string text = tally.is_race
                         ? fmt::format("{} of at most {} runs", ended, total)
                         : fmt::format("{}/{} runs ({}%)", ended, total, 100 * ended / total);
  if (tally.failed > 0) text += fmt::format(", {} failed", tally.failed);
  text += std::isnan(seconds_left) ? ", time left not yet known"
                                   : (tally.is_race ? ", at most about " : ", about ") +
                                         duration_text(seconds_left) + " left";
  if (!on_terminal_) return tell(text);
  const double share = static_cast<double>(ended) / static_cast<double>(total);
  std::fputs((clear_line + with_bar(share, text)).c_str(), stderr);
  bar_shown_ = true;
}

}  // namespace flowlab

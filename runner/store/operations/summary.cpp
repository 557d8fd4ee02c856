#include "runner/store/operations/summary.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runner/store/model/json_text.hpp"

namespace flowlab {

std::string run_title(const Results& results, const Record& run) {
  return fmt::format("{} ({} on {}, replicate {})", key_text(run.run_id),
                     results.treatments.value(run.treatment, "label"),
                     results.subjects.value(run.subject, "instance"), run.replicate);
}

std::string failure_lines(const Results& results) {
  constexpr int most_lines = 5;
  constexpr std::size_t longest_message = 300;
  std::string lines;
  int failures = 0;
  for (const Record& run : results.records()) {
    if (run.outcome.ok() || !run.in_design || ++failures > most_lines) continue;
    std::string message(run.outcome.message());
    std::ranges::replace(message, '\n', ' ');
    // The reason is at the front, and the last words of stderr at the back.
    if (message.size() > longest_message) {
      message.replace(longest_message / 2, message.size() - longest_message, " ... ");
    }
    lines += fmt::format("  {} {}: {}\n", status_names()[static_cast<int>(run.outcome.status)],
                         run_title(results, run), valid_utf8(message));
  }
  if (failures > most_lines) {
    lines += fmt::format("  ... and {} more; see 'flowlab export'\n", failures - most_lines);
  }
  return lines;
}

}  // namespace flowlab

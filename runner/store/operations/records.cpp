#include "runner/store/operations/records.hpp"

#include <fmt/format.h>

#include "flowlab/instances/best_known.hpp"
#include "flowlab/instances/key.hpp"
#include "flowlab/model/words.hpp"
#include "runner/store/model/describe.hpp"
#include "runner/store/operations/summary.hpp"

namespace flowlab {
namespace {

constexpr int most_record_lines = 10;

/// The best run of each problem, if it beats the value that was published when it ran.
std::map<std::string_view, const Record*> record_candidates(const Results& results) {
  std::vector<double> published(results.subjects.size());
  for (std::uint32_t i = 0; i < published.size(); ++i) {
    published[i] = results.subjects.number(i, "published");
  }
  std::map<std::string_view, const Record*> candidates;
  for (const Record& run : results.records()) {
    if (run.in_design && run.outcome.objective < published[run.subject]) {
      const Record*& best = candidates[results.subjects.value(run.subject, "problem_key")];
      if (!best || run.outcome.objective < best->outcome.objective) best = &run;
    }
  }
  return candidates;
}

}  // namespace

std::string record_lines(const Results& results) {
  std::multimap<std::string_view, std::string> lines;
  for (const auto& [problem, run] : record_candidates(results)) {
    const Instance instance = stored_instance(results, run->subject);
    const auto known = best_known(scored_key(instance), instance.problem);
    if (!known || run->outcome.objective >= known->value) continue;
    lines.emplace(
        results.subjects.value(run->subject, "instance"),
        fmt::format("  {}: {} against {}, of {}\n", run_title(results, *run),
                    number_text(run->outcome.objective), number_text(known->value), known->date));
  }
  if (lines.empty()) return "";
  std::string text = "below the best-known values that flowlab ships (lower ones may exist):\n";
  int count = 0;
  for (const auto& [instance, line] : lines) {
    if (++count <= most_record_lines) text += line;
  }
  if (count > most_record_lines) text += fmt::format("  and {} more\n", count - most_record_lines);
  return text + "'flowlab verify' checks them, and 'flowlab export' prints their orders";
}

}  // namespace flowlab

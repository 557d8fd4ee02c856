#include "runner/store/operations/fairness.hpp"

#include <fmt/format.h>

#include <map>

#include "flowlab/model/words.hpp"
#include "runner/notices.hpp"

namespace flowlab {
namespace {

/// A program needs a moment to start and to notice that its time is up. The report has this rule
/// too.
bool is_overrun(double used, double budget) { return used > 1.1 * budget + 0.1; }

struct Overruns {
  std::uint64_t runs = 0;
  /// Of the worst.
  double used = 0;
  double budget = 0;
};

}  // namespace

std::vector<std::string> fairness_warnings(const Results& results) {
  std::vector<Budget> budgets;
  std::vector<bool> is_command;
  for (std::uint32_t i = 0; i < results.treatments.size(); ++i) {
    budgets.push_back(Budget::parse(results.treatments.value(i, "budget")));
    is_command.push_back(!results.treatments.value(i, "command").empty());
  }
  std::vector<std::uint64_t> timed_runs(results.origins.size());
  std::map<std::string_view, Overruns> overruns;
  for (const Record& run : results.records()) {
    if (!run.in_design || !run.outcome.ok() || !budgets[run.treatment].cpu_seconds(1, 1)) continue;
    ++timed_runs[run.origin];
    if (!is_command[run.treatment]) continue;
    const auto size = [&](const char* column) {
      return static_cast<int>(results.subjects.number(run.subject, column));
    };
    const double budget = *budgets[run.treatment].cpu_seconds(size("jobs"), size("machines"));
    const double used = run.outcome.cpu_seconds;
    if (!is_overrun(used, budget)) continue;
    Overruns& own = overruns[results.treatments.value(run.treatment, "label")];
    if (++own.runs == 1 || used * own.budget > own.used * budget) own = {own.runs, used, budget};
  }

  std::vector<std::string> warnings;
  warnings.reserve(overruns.size() + 1);
  for (const auto& [label, own] : overruns) {
    warnings.push_back(fmt::format(
        "'{}' overran its budget in {}, at worst with {:.2f} s of CPU for {:g} s, which makes a "
        "comparison unfair",
        label, counted(own.runs, "run"), own.used, own.budget));
  }
  std::map<std::string_view, std::uint64_t> by_model;
  for (std::uint32_t i = 0; i < timed_runs.size(); ++i) {
    const auto model = results.origins.value(i, "cpu_model");
    if (timed_runs[i] > 0 && !model.empty()) by_model[model] += timed_runs[i];
  }
  if (by_model.size() < 2) return warnings;
  std::vector<std::string> kinds;
  kinds.reserve(by_model.size());
  for (const auto& [model, runs] : by_model) kinds.push_back(fmt::format("{} on {}", runs, model));
  warnings.push_back(
      "runs with a budget of time come from different kinds of processor, which makes a comparison "
      "unfair: " +
      joined(kinds, ", "));
  return warnings;
}

}  // namespace flowlab

#include "runner/store/operations/merger.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "runner/store/model/columns.hpp"

namespace flowlab {
namespace {

std::vector<std::uint32_t> copy_descriptions(const Descriptions& from, Descriptions& to) {
  std::vector<std::uint32_t> indices(from.size());
  for (std::uint32_t i = 0; i < from.size(); ++i) indices[i] = to.add(from.fields(i));
  return indices;
}

template <class Item>
void add_once(std::vector<Item>& items, const Item& item) {
  if (std::ranges::count(items, item) == 0) items.push_back(item);
}

/// Finds the columns that take several values within one group.
struct Variation {
  std::map<std::string, Fields> first_of_group;
  std::set<std::string> varied;

  void note(const std::string& group, const std::string& column, const std::string& value) {
    const auto first = first_of_group[group].try_emplace(column, value).first;
    if (first->second != value) varied.insert(column);
  }
};

/// What differs only between the merged experiments is a factor of the whole.
void add_new_factors(Results& results) {
  std::set<std::pair<std::uint32_t, std::uint32_t>> cells;
  for (const Record& run : results.records()) {
    if (run.in_design) cells.insert({run.subject, run.treatment});
  }
  Variation variation;
  std::optional<std::uint32_t> last_subject;
  Fields about;
  for (const auto& [subject, treatment] : cells) {
    if (std::exchange(last_subject, subject) != subject) {
      about = results.subjects.fields(subject);
      for (const auto& column : problem_columns()) {
        variation.note(about["instance_key"], column, about[column]);
      }
    }
    const Fields settings = results.treatments.fields(treatment);
    const std::string label(results.treatments.value(treatment, "label"));
    variation.note("", "label", label);
    // Within one size, where defaults that follow the size are constant.
    const std::string group = about["jobs"] + "x" + about["machines"] + " " + label;
    for (const auto& [column, value] : settings) {
      if (column == "budget" || !is_reserved_column(column)) variation.note(group, column, value);
    }
  }
  auto& factors = results.design.factors;
  if (variation.varied.erase("label") > 0) {
    std::erase_if(factors, [](const auto& name) { return name == "algorithm" || name == "label"; });
    factors.insert(factors.begin(), "label");
  }
  for (const std::string& column : variation.varied) add_once(factors, column);
}

}  // namespace

Merger::Merger(Results& target) : target_(&target) {
  if (target.design.runs > 0) note_design(target);
}

void Merger::add(const Results& part) {
  if (experiments_.empty()) target_->design = part.design;
  note_design(part);
  for (const auto& factor : part.design.factors) add_once(target_->design.factors, factor);
  target_->design.arrays.insert(part.design.arrays.begin(), part.design.arrays.end());
  for (const Fields& session : part.sessions) add_once(target_->sessions, session);
  target_->instances.insert(part.instances.begin(), part.instances.end());

  const auto subjects = copy_descriptions(part.subjects, target_->subjects);
  const auto treatments = copy_descriptions(part.treatments, target_->treatments);
  const auto origins = copy_descriptions(part.origins, target_->origins);
  for (const Record& run : part.records()) {
    Record copy = run;
    copy.subject = subjects[run.subject];
    copy.treatment = treatments[run.treatment];
    copy.origin = origins[run.origin];
    Record& kept = target_->add(std::move(copy));
    kept.in_design |= run.in_design;
    conflicts_ += run.outcome.ok() && kept.outcome.objective != run.outcome.objective;
  }
}

void Merger::note_design(const Results& part) {
  Coverage& coverage = experiments_[{part.design.text, part.design.runs}];
  coverage.design_runs = part.design.runs;
  for (const Record& run : part.records()) {
    if (run.in_design) coverage.present.insert(run.run_id);
  }
}

void Merger::finish() {
  Design& design = target_->design;
  design.runs = std::ranges::count(target_->records(), true, &Record::in_design);
  for (const auto& [experiment, coverage] : experiments_) {
    design.runs += coverage.design_runs - std::min(coverage.design_runs, coverage.present.size());
  }
  design.shard = {};
  design.shard_runs = design.runs;
  target_->seconds_left = NAN;
  if (experiments_.size() <= 1) return;
  design.race.clear();
  add_new_factors(*target_);
}

}  // namespace flowlab

#include "runner/store/operations/merger.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <set>
#include <utility>

#include "runner/notices.hpp"
#include "runner/store/model/columns.hpp"
#include "runner/store/model/describe.hpp"
#include "runner/store/model/objective_versions.hpp"
#include "runner/store/model/scoreboard.hpp"

namespace flowlab {
namespace {

std::vector<std::uint32_t> copy_descriptions(const Descriptions& from, Descriptions& to) {
  std::vector<std::uint32_t> indices(from.size());
  for (std::uint32_t i = 0; i < from.size(); ++i) indices[i] = to.add(from.fields(i));
  return indices;
}

std::vector<std::uint32_t> copy_subjects(const Results& from, Results& to) {
  std::vector<std::uint32_t> indices(from.subjects.size());
  for (std::uint32_t i = 0; i < indices.size(); ++i) {
    const auto source = from.instances.find(from.subjects.value(i, "instance_key"));
    indices[i] = add_subject(to, from.subjects.fields(i),
                             source == from.instances.end() ? nullptr : source->second);
  }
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

std::string last_start(const Results& results) {
  std::string last;
  for (const Fields& session : results.sessions) last = std::max(last, session.at("started"));
  return last;
}

bool is_other_result(const Outcome& one, const Outcome& other) {
  return one.objective != other.objective || one.iterations != other.iterations ||
         (one.details != other.details &&
          unpack_details(one.details).order != unpack_details(other.details).order);
}

/// Versions of code that count as one may each have made a run, with the same seed.
void count_each_cell_once(Results& results) {
  const auto fingerprints = results.fingerprints();
  if (std::ranges::all_of(fingerprints, std::logical_not())) return;
  std::map<std::tuple<std::uint64_t, std::string_view, std::uint64_t>, Record*> counted;
  for (Record& run : results.records()) {
    if (!run.in_design) continue;
    const auto [first, is_new] = counted.try_emplace(
        {run.run_id ^ fingerprints[run.origin], results.treatments.value(run.treatment, "label"),
         objective_version(results, run.subject)},
        &run);
    if (is_new) continue;
    const bool is_better = run.outcome.ok() && !first->second->outcome.ok();
    (is_better ? std::exchange(first->second, &run) : &run)->in_design = false;
  }
}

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
  const std::string started = last_start(target);
  for (const Maker maker : design_makers(target)) last_used_[maker] = {started, 0};
}

std::uint64_t Merger::add(const Results& part) {
  if (experiments_.empty()) target_->design = part.design;
  note_design(part);
  for (const auto& factor : part.design.factors) add_once(target_->design.factors, factor);
  target_->design.arrays.insert(part.design.arrays.begin(), part.design.arrays.end());
  for (const Fields& session : part.sessions) add_once(target_->sessions, session);
  target_->instances.insert(part.instances.begin(), part.instances.end());
  target_->code_history.add(part.code_history);

  const std::pair used(last_start(part), ++parts_);
  std::uint64_t conflicts = 0;
  const auto subjects = copy_subjects(part, *target_);
  const auto treatments = copy_descriptions(part.treatments, target_->treatments);
  const auto origins = copy_descriptions(part.origins, target_->origins);
  for (const Record& run : part.records()) {
    Record copy = run;
    copy.subject = subjects[run.subject];
    copy.treatment = treatments[run.treatment];
    copy.origin = origins[run.origin];
    Record& kept = target_->add(std::move(copy));
    kept.in_design |= run.in_design;
    conflicts += run.outcome.ok() && is_other_result(kept.outcome, run.outcome);
    if (!run.in_design) continue;
    auto& last = last_used_[Maker(kept)];
    if (last < used) last = used;
  }
  return conflicts;
}

void Merger::note_design(const Results& part) {
  Coverage& coverage = experiments_[{part.design.text, part.design.runs}];
  coverage.design_runs = part.design.runs;
  has_race_ |= is_chosen_by_race(part.design);
  if (!part.design.race.empty())
    coverage.most_remaining = std::min(coverage.most_remaining, part.tally().remaining);
  for (const Record& run : part.records()) {
    if (run.in_design) coverage.present.insert(run.run_id);
  }
}

std::vector<std::string> Merger::keep_latest_code() {
  auto makers = design_makers(*target_);
  std::ranges::stable_sort(makers, std::greater(), [&](Maker maker) { return last_used_[maker]; });
  const auto numbers = number_programs(*target_, makers);
  std::map<std::string, std::uint64_t> left_out;
  for (Record& run : target_->records()) {
    if (!run.in_design || numbers.at(Maker(run)) == 0) continue;
    run.in_design = false;
    ++left_out[std::string(target_->treatments.value(run.treatment, "label"))];
  }
  const auto ran_before = [&](const Record& one, const Record& other) {
    return last_used_[Maker(one)] < last_used_[Maker(other)];
  };
  left_out.merge(keep_latest_objectives(*target_, ran_before));
  std::vector<std::string> notes;
  notes.reserve(left_out.size());
  for (const auto& [label, runs] : left_out) {
    notes.push_back(
        fmt::format("'{}' ran with different code. What ran last counts, and {} of other code only "
                    "stay in the file",
                    label, counted(runs, "run")));
  }
  return notes;
}

std::vector<std::string> Merger::finish() {
  Design& design = target_->design;
  const bool is_one_experiment = experiments_.size() <= 1;
  std::vector<std::string> notes;
  unite_kept_objectives(*target_);
  if (is_one_experiment) {
    notes = keep_latest_code();
  } else {
    for (const std::string& label : label_programs_apart(*target_)) {
      notes.push_back(fmt::format(
          "'{0}' stood for different programs, which are now labelled '{0} (program N)'", label));
    }
    for (const std::string& criterion : name_objectives_apart(*target_)) {
      notes.push_back(fmt::format(
          "'{0}' stood for different objectives, which are now called '{0} (version N)'",
          criterion));
    }
  }
  count_each_cell_once(*target_);
  const std::uint64_t present = std::ranges::count(target_->records(), true, &Record::in_design);
  design.runs = present;
  for (const auto& [experiment, coverage] : experiments_) {
    const std::uint64_t own = is_one_experiment ? present : coverage.present.size();
    const std::uint64_t absent = coverage.design_runs - std::min(coverage.design_runs, own);
    design.runs += is_one_experiment ? absent : std::min(absent, coverage.most_remaining);
  }
  design.shard = {};
  design.shard_runs = design.runs;
  target_->seconds_left = NAN;
  if (!is_one_experiment) {
    if (has_race_) mark_chosen_by_race(design);
    add_new_factors(*target_);
  }
  return notes;
}

}  // namespace flowlab

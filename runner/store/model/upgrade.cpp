#include "runner/store/model/upgrade.hpp"

#include <nlohmann/json.hpp>
#include <set>

#include "flowlab/model/input_error.hpp"
#include "flowlab/model/words.hpp"
#include "runner/experiment/fixed_columns.hpp"
#include "runner/race/race_plan.hpp"
#include "runner/store/model/programs.hpp"

namespace flowlab {
namespace {

void complete_subjects(Results& results) {
  std::map<std::string, std::string> keys;
  for (const auto& [instance, source] : results.instances) {
    try {
      keys[instance] = key_text(processing_key(*source));
    } catch (const InputError&) {
      // A damaged instance is for `verify` to report.
    }
  }
  std::vector<std::uint32_t> completed(results.subjects.size());
  for (std::uint32_t i = 0; i < completed.size(); ++i) {
    Fields fields = results.subjects.fields(i);
    fields["processing_key"] = keys[fields["instance_key"]];
    fields["factories"] = "1";
    completed[i] = results.subjects.add(fields);
  }
  for (Record& record : results.records()) record.subject = completed[record.subject];
}

using Names = std::set<std::string>;

/// `text` is a column's name, or a condition that begins with one.
std::string renamed(const std::string& text, const Names& displaced) {
  const std::string name = lowered(text.substr(0, text.find_first_of(" !=<>")));
  return displaced.contains(name) ? std::string(displaced_prefix) + text : text;
}

template <class Values>
Values with_renamed_keys(const Values& values, const Names& displaced) {
  Values result;
  for (const auto& [name, value] : values) result[renamed(name, displaced)] = value;
  return result;
}

void rename_in_design(Design& design, const Names& displaced) {
  for (std::string& factor : design.factors) factor = renamed(factor, displaced);
  auto report = nlohmann::ordered_json::parse(design.report_json, nullptr, false);
  for (const char* key : {"factors", "reference_by", "where"}) {
    if (!report.contains(key)) continue;
    for (auto& item : report[key]) {
      if (item.is_string()) item = renamed(item, displaced);
    }
    design.report_json = report.dump();
  }
  if (design.race.empty()) return;
  RacePlan plan = parse_race_plan(design.race);
  for (Entrant& one : plan.entrants) one.levels = with_renamed_keys(one.levels, displaced);
  design.race = race_plan_json(plan);
}

void rename_displaced_parameters(Results& results) {
  std::vector<std::uint32_t> indices(results.treatments.size());
  Names displaced;
  for (std::uint32_t i = 0; i < indices.size(); ++i) {
    for (const auto& [name, value] : results.treatments.fields(i)) {
      if (displaces_parameter(name)) displaced.insert(name);
    }
  }
  if (displaced.empty()) return;
  Descriptions treatments;
  for (std::uint32_t i = 0; i < indices.size(); ++i)
    indices[i] = treatments.add(with_renamed_keys(results.treatments.fields(i), displaced));
  results.treatments = std::move(treatments);
  for (Record& record : results.records()) record.treatment = indices[record.treatment];
  rename_in_design(results.design, displaced);
}

}  // namespace

void upgrade(Results& results) {
  if (results.version >= 2) return;
  complete_subjects(results);
  rename_displaced_parameters(results);
  for (const Maker maker : design_makers(results)) {
    if (const auto version = code_version(results, maker)) results.code_history.use(version, {});
  }
  label_programs_apart(results);
}

}  // namespace flowlab

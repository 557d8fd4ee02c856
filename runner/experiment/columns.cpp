#include "runner/experiment/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "flowlab/model/words.hpp"
#include "runner/experiment/sections.hpp"

namespace flowlab {
namespace {

std::vector<std::string> response_columns() {
  return {"rpd",         "imp",         "objective",    "makespan",   "flowtime",    "initial",
          "lower_bound", "cpu_seconds", "wall_seconds", "iterations", "evaluations", "nodes"};
}

/// Those that every design has.
std::vector<std::string> design_columns() {
  std::vector<std::string> columns = {"algorithm", "label", "budget",   "instance",
                                      "set",       "jobs",  "machines", "replicate"};
  for (const auto& option : problem_option_names()) columns.push_back(problem_column(option));
  return columns;
}

/// Within one label and one lineup, where defaults that follow the size are constant.
std::set<std::string> varied_treatment_columns(const Experiment& experiment) {
  std::set<std::string> varied;
  for (const auto& lineup : experiment.lineups) {
    std::map<std::string, Settings> first_values;
    for (const auto& slot : lineup) {
      const auto& treatment = experiment.treatments[slot.treatment];
      const auto note = [&, &first = first_values[treatment.label]](const std::string& column,
                                                                    const std::string& value) {
        if (first.try_emplace(column, value).first->second != value) varied.insert(column);
      };
      for (const auto& [name, value] : treatment.parameters) note(name, value);
      note("budget", treatment.budget.text());
    }
  }
  return varied;
}

/// For one and the same instance: an option that only differs between instances is part of them.
bool varies_problem_option(const Experiment& experiment, const std::string& option) {
  std::unordered_map<std::uint64_t, const Problem*> first_problems;
  return std::ranges::any_of(experiment.instances, [&](const InstanceEntry& entry) {
    const auto [first, is_new] = first_problems.emplace(entry.instance_key, &entry.shape.problem);
    return !is_new &&
           problem_option(*first->second, option) != problem_option(entry.shape.problem, option);
  });
}

std::string column_list_json(const Node& list, const Experiment& experiment) {
  if (list.kind == Node::Kind::list && list.items.empty()) return "[]";
  auto columns = design_columns();
  std::set<std::string> parameters;
  for (const auto& treatment : experiment.treatments) {
    for (const auto& parameter : treatment.parameters) parameters.insert(parameter.first);
  }
  columns.insert(columns.end(), parameters.begin(), parameters.end());
  std::vector<std::string> chosen;
  for (const Node* level : list.levels()) chosen.push_back(level->choice(columns));
  return "[\"" + joined(chosen, "\", \"") + "\"]";
}

/// Every text is one of our own names, so none needs escaping.
std::string report_value_json(const Node& item, const Experiment& experiment) {
  if (item.key == "interactions") return std::to_string(item.integer(1, 2));
  if (item.key == "response") return '"' + item.choice(response_columns()) + '"';
  if (item.key == "reference") return '"' + item.choice({"best", "best-mean", "bound"}) + '"';
  return column_list_json(item, experiment);
}

}  // namespace

std::string problem_column(const std::string& option) {
  return option == "objective" ? "criterion" : option;
}

std::vector<std::string> varied_columns(const Experiment& experiment) {
  std::set<std::string> labels;
  bool relabelled = false;
  for (const auto& treatment : experiment.treatments) {
    labels.insert(treatment.label);
    relabelled = relabelled || treatment.label != treatment.name;
  }
  std::vector<std::string> columns;
  if (labels.size() > 1) columns.emplace_back(relabelled ? "label" : "algorithm");
  for (const auto& column : varied_treatment_columns(experiment)) columns.push_back(column);
  for (const auto& option : problem_option_names()) {
    if (varies_problem_option(experiment, option)) columns.push_back(problem_column(option));
  }
  return columns;
}

std::string read_report_table(const Node& table, const Experiment& experiment) {
  table.allow_only({"response", "factors", "interactions", "reference", "reference_by"});
  std::vector<std::string> members;
  members.reserve(table.items.size());
  for (const auto& item : table.items) {
    members.push_back(fmt::format("\"{}\": {}", item.key, report_value_json(item, experiment)));
  }
  return "{" + joined(members, ", ") + "}";
}

}  // namespace flowlab

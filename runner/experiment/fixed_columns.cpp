#include "runner/experiment/fixed_columns.hpp"

#include <algorithm>

namespace flowlab {

const std::vector<ColumnSpec>& fixed_columns() {
  using enum ColumnType;
  using enum ColumnHome;
  // clang-format off
  static const std::vector<ColumnSpec> columns{
      {"run_id", text}, {"instance", text, subject}, {"set", text, subject},
      {"jobs", integer, subject}, {"machines", integer, subject},
      {"shop", text, subject}, {"criterion", text, subject}, {"learning", text, subject},
      {"setup_learning", text, subject}, {"sublots", integer, subject},
      {"setup_every_sublot", flag, subject},
      {"factories", integer, subject, true}, {"stage_machines", text, subject, true},
      {"algorithm", text, treatment}, {"label", text, treatment}, {"budget", text, treatment},
      {"replicate", integer}, {"seed", integer}, {"status", text}, {"message", message},
      {"objective", real}, {"makespan", real}, {"flowtime", real}, {"initial", real},
      {"published", real, subject}, {"reference", real}, {"rpd", real}, {"imp", real},
      {"lower_bound", real}, {"optimal", flag},
      {"cpu_seconds", real}, {"wall_seconds", real},
      {"iterations", integer}, {"evaluations", integer}, {"nodes", integer},
      {"threads", integer, origin}, {"rank", integer, origin}, {"host", text, origin},
      {"version", text, origin}, {"constructive", flag, treatment}, {"in_design", flag},
      {"instance_key", text, subject}, {"problem_key", text, subject},
      {"base_seed", text, treatment}, {"start_sequence", text, treatment},
      {"command", text, treatment}, {"command_version", text, treatment},
      {"program_hash", text, origin},
      // Files of earlier releases may lack these.
      {"cpu_model", text, origin, true}, {"processing_key", text, subject, true},
      {"former_key", text, treatment, true},
      {"fingerprint", text, origin, true}, {"default_arguments", text, treatment, true},
      {"objective_fingerprint", text, origin, true}, {"objective_version", text, subject, true},
      {"former_objective_key", text, subject, true}};
  // clang-format on
  return columns;
}

const std::vector<std::string>& problem_columns() {
  static const std::vector<std::string> names{"shop",           "criterion", "learning",
                                              "setup_learning", "sublots",   "setup_every_sublot",
                                              "factories"};
  return names;
}

bool is_reserved_column(std::string_view name) {
  return name == "sequence" || std::ranges::count(fixed_columns(), name, &ColumnSpec::name) > 0;
}

bool displaces_parameter(std::string_view name) {
  return std::ranges::any_of(fixed_columns(), [&](const ColumnSpec& spec) {
    return spec.added_later && spec.home != ColumnHome::treatment && spec.name == name;
  });
}

}  // namespace flowlab

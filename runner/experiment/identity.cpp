#include "runner/experiment/identity.hpp"

#include <xxhash.h>

#include <algorithm>
#include <array>
#include <bit>

#include "flowlab/algorithms/registry.hpp"
#include "flowlab/model/words.hpp"
#include "runner/experiment/fixed_columns.hpp"
#include "runner/experiment/objective_key.hpp"

namespace flowlab {
namespace {

static_assert(std::endian::native == std::endian::little, "identities hash little-endian words");

/// Lengths keep one field from passing for two.
std::string field(const std::string& name, const std::string& value) {
  return name + "=" + std::to_string(value.size()) + ":" + value + ";";
}

/// By name, since a treatment that was read from a results file has no algorithm.
bool is_later_default(const Treatment& treatment, const std::string& name,
                      const std::string& value) {
  const auto& algorithms = all_algorithms();
  const auto algorithm = std::ranges::find(algorithms, treatment.name, &Algorithm::name);
  if (algorithm == algorithms.end() || program_of(treatment)) return false;
  const auto spec = std::ranges::find(algorithm->parameters, name, &ParameterSpec::name);
  return spec != algorithm->parameters.end() && !spec->original && spec->default_value == value;
}

std::string first_name(const std::string& parameter) {
  if (!parameter.starts_with(displaced_prefix)) return parameter;
  const std::string rest = parameter.substr(displaced_prefix.size());
  return displaces_parameter(rest) ? rest : parameter;
}

}  // namespace

std::uint64_t problem_key(std::uint64_t instance_key, const Problem& problem) {
  // Defaults are left out, so that an option added in a later release changes no key.
  std::string text;
  for (const auto& name : problem_option_names()) {
    const std::string value =
        name == "objective" ? to_string(problem.objective) : problem_option(problem, name);
    if (value != problem_option(Problem{}, name)) text += field(name, value);
  }
  return XXH64(text.data(), text.size(), instance_key) ^ objective_key(problem);
}

std::uint64_t objective_key(const Problem& problem) {
  const std::string& text = problem.custom_objective;
  return text.empty() ? 0 : XXH64(text.data(), text.size(), 0);
}

bool lacks_a_secret(const Problem& problem) {
  return problem.custom_objective.find(withheld_mark) != std::string::npos;
}

std::uint64_t treatment_key(const Treatment& treatment) {
  const std::uint64_t key = key_as_written(treatment);
  const auto& former = treatment.former_keys;
  return former && former->contains(key) ? former->at(key) : key;
}

bool lacks_a_secret(const Treatment& treatment) {
  auto texts = program_of(treatment).value_or(ProgramIdentity()).words;
  for (const auto& [name, value] : treatment.parameters) texts.push_back(value);
  return std::ranges::any_of(
      texts, [](const std::string& text) { return text.find(withheld_mark) != std::string::npos; });
}

std::uint64_t key_as_written(const Treatment& treatment) {
  std::string text = field("algorithm", lowered(treatment.name));
  text += field("budget", treatment.budget.text());
  Settings counted;
  for (const auto& [name, value] : treatment.parameters) {
    if (!treatment.default_arguments.contains(name) && !is_later_default(treatment, name, value))
      counted[first_name(name)] = value;
  }
  for (const auto& [name, value] : counted) text += field("." + name, value);
  if (!treatment.start.empty()) text += field("start", treatment.start);
  if (const auto program = program_of(treatment)) {
    for (const auto& word : program->words) text += field("argument", word);
    text += field("version", program->version);
  }
  return XXH64(text.data(), text.size(), 0);
}

RunIdentity identify_run(std::uint64_t problem, std::uint64_t treatment, std::uint64_t base_seed,
                         std::uint32_t replicate) {
  const std::array<std::uint64_t, 3> cell = {problem, treatment, base_seed};
  // Steps modulo a prime give each replicate its own seed.
  constexpr std::uint64_t prime = 2'147'483'647;
  constexpr std::uint64_t step = 1'327'217'885;
  const std::uint64_t origin = XXH64(cell.data(), sizeof cell, 0) % prime;
  return {XXH64(cell.data(), sizeof cell, replicate), 1 + (origin + replicate * step) % prime};
}

}  // namespace flowlab

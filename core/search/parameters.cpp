#include "flowlab/search/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "flowlab/model/input_error.hpp"
#include "flowlab/model/words.hpp"

namespace flowlab {
namespace {

ParameterSpec make_spec(std::string name, ParameterSpec::Type type, std::string value,
                        std::string help) {
  ParameterSpec spec;
  spec.name = std::move(name);
  spec.type = type;
  spec.default_value = std::move(value);
  spec.help = std::move(help);
  return spec;
}

Settings canonical_settings(const std::vector<ParameterSpec>& specs, const Settings& given) {
  Settings settings;
  for (const auto& [name, value] : given) {
    const auto spec = std::ranges::find(specs, lowered(trimmed(name)), &ParameterSpec::name);
    if (spec == specs.end()) {
      std::vector<std::string> names(specs.size());
      std::ranges::transform(specs, names.begin(), &ParameterSpec::name);
      throw InputError(unknown_word("parameter", name, names));
    }
    if (!settings.emplace(spec->name, spec->canonical(value)).second) {
      throw InputError(spec->name + " is given twice");
    }
  }
  return settings;
}

}  // namespace

ParameterSpec ParameterSpec::integer(std::string name, int value, Range valid, std::string help) {
  auto spec = real(std::move(name), value, valid, std::move(help));
  spec.type = Type::integer;
  return spec;
}

ParameterSpec ParameterSpec::real(std::string name, double value, Range valid, std::string help) {
  auto spec = make_spec(std::move(name), Type::real, number_text(value), std::move(help));
  spec.valid = valid;
  return spec;
}

ParameterSpec ParameterSpec::boolean(std::string name, bool value, std::string help) {
  auto spec = make_spec(std::move(name), Type::boolean, value ? "true" : "false", std::move(help));
  spec.choices = {"true", "false"};
  return spec;
}

ParameterSpec ParameterSpec::choice(std::string name, std::vector<std::string> choices,
                                    std::string help) {
  auto spec = make_spec(std::move(name), Type::choice, choices.at(0), std::move(help));
  spec.choices = std::move(choices);
  return spec;
}

ParameterSpec ParameterSpec::tuned_in(double low, double high) const {
  auto spec = *this;
  spec.tuning = {low, high};
  return spec;
}

ParameterSpec ParameterSpec::only_when(std::string parameter,
                                       std::vector<std::string> levels) const {
  auto spec = *this;
  spec.parent = std::move(parameter);
  spec.parent_levels = std::move(levels);
  return spec;
}

ParameterSpec ParameterSpec::by_size(std::function<double(const Shape&)> value) const {
  auto spec = unset_by_default();
  spec.default_by_size = std::move(value);
  return spec;
}

ParameterSpec ParameterSpec::unset_by_default() const {
  auto spec = *this;
  spec.default_value.clear();
  return spec;
}

ParameterSpec ParameterSpec::added_later() const {
  auto spec = *this;
  spec.original = false;
  return spec;
}

std::string ParameterSpec::canonical(std::string_view value) const {
  if (!choices.empty()) {
    std::string level = lowered(trimmed(value));
    if (std::ranges::find(choices, level) != choices.end()) return level;
    throw InputError(unknown_word("value of " + name, value, choices));
  }
  const auto number = parse_number(value);
  const bool whole = type == Type::integer;
  if (!number || *number < valid.low || *number > valid.high ||
      (whole && *number != std::floor(*number))) {
    throw InputError(fmt::format("{} must be a {}number from {} to {}, not '{}'", name,
                                 whole ? "whole " : "", number_text(valid.low),
                                 number_text(valid.high), value));
  }
  return number_text(*number);
}

Parameters::Parameters(const std::vector<ParameterSpec>& specs, const Settings& given,
                       const Shape& shape)
    : values_(canonical_settings(specs, given)) {
  for (const auto& spec : specs) {
    const bool exists =
        spec.parent.empty() ||
        (has(spec.parent) && std::ranges::count(spec.parent_levels, text(spec.parent)) > 0);
    if (!exists) {
      values_.erase(spec.name);
    } else if (spec.default_by_size) {
      values_.try_emplace(spec.name, number_text(spec.default_by_size(shape)));
    } else if (!spec.default_value.empty()) {
      values_.try_emplace(spec.name, spec.default_value);
    }
  }
}

const std::string& Parameters::text(std::string_view name) const {
  const auto found = values_.find(name);
  if (found == values_.end()) throw std::logic_error(fmt::format("{} is not set", name));
  return found->second;
}

double Parameters::real(std::string_view name) const { return parse_number(text(name)).value(); }

}  // namespace flowlab

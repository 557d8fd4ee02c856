#include "flowlab/instances/source.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "flowlab/instances/best_known.hpp"
#include "flowlab/instances/key.hpp"
#include "flowlab/instances/text.hpp"
#include "flowlab/model/input_error.hpp"
#include "flowlab/model/limits.hpp"
#include "flowlab/model/words.hpp"

namespace flowlab {
namespace {

using Decimal = ReadOptions::Decimal;

/// "1,234,567" without its separators; nothing unless all groups but the first have three digits.
std::optional<std::string> ungrouped(std::string_view whole, std::string_view separators) {
  const std::size_t first = whole.find_first_of(separators);
  if (first == std::string_view::npos) return std::string(whole);
  if (first == 0 || first > 3 || whole[0] == '0') return std::nullopt;
  std::string digits(whole.substr(0, first));
  for (std::size_t i = first; i < whole.size(); i += 4) {
    const std::string_view group = whole.substr(i + 1, 3);
    if (whole[i] != whole[first] || group.size() != 3 || !small_whole_number(group)) return {};
    digits += group;
  }
  return digits;
}

}  // namespace

void Source::refuse(std::size_t line, const std::string& cause) const {
  throw InputError(file, line, cause);
}

void Source::warn(std::size_t line, const std::string& cause) const {
  constexpr std::size_t most = 30;
  if (warnings.size() < most) warnings.push_back(fmt::format("{}:{}: {}", file, line, cause));
  if (warnings.size() == most) warnings.push_back(file + ": any further warnings are left out");
}

void Source::require_fit(std::size_t line, const Shape& shape) const {
  try {
    validate(shape);
  } catch (const InputError& error) {
    refuse(line, error.what());
  }
}

double Source::time(std::size_t line, std::string_view word, Decimal mark) const {
  if (const auto whole = small_whole_number(word)) return *whole;
  const auto value = number_with_mark(word, mark);
  if (!value && is_number(word)) {
    refuse(line, fmt::format("{} is not a number with a decimal {}; see --decimal point|comma",
                             excerpt(word), mark == Decimal::point ? "point" : "comma"));
  }
  if (!value) refuse(line, excerpt(word) + " is not a finite number");
  if (*value < 0) refuse(line, "the time " + excerpt(word) + " is negative");
  if (*value > limits::time) {
    refuse(line, fmt::format("the time {} is past the limit of {:g}", excerpt(word), limits::time));
  }
  return *value;
}

std::optional<int> small_whole_number(std::string_view word) {
  if (word.empty() || word.size() > 9) return std::nullopt;
  int value = 0;
  for (const char digit : word) {
    if (digit < '0' || digit > '9') return std::nullopt;
    value = 10 * value + (digit - '0');
  }
  return value;
}

std::optional<double> number_with_mark(std::string_view word, Decimal mark) {
  if (const auto whole = small_whole_number(word)) return *whole;
  if (word.find_first_of("0123456789+-.,") != 0) return std::nullopt;
  const bool point = mark == Decimal::point;
  const std::size_t place = word.find(point ? '.' : ',');
  auto plain = ungrouped(word.substr(0, place), point ? ", '" : ". '");
  if (!plain) return std::nullopt;
  if (place != std::string_view::npos) plain->append(1, '.').append(word.substr(place + 1));
  return parse_number(*plain);
}

bool is_number(std::string_view word) {
  return number_with_mark(word, Decimal::point) || number_with_mark(word, Decimal::comma);
}

void transpose(Instance& instance) {
  std::vector<double> times;
  times.reserve(instance.processing.size());
  for (int machine = 0; machine < instance.machines; ++machine) {
    for (int job = 0; job < instance.jobs; ++job) times.push_back(instance.time(job, machine));
  }
  instance.processing = std::move(times);
  std::swap(instance.jobs, instance.machines);
}

bool orient_by_content(Instance& instance, const Source& source, std::size_t line) {
  if (benchmark_name(instance_key(instance))) return true;
  Instance turned = instance;
  transpose(turned);
  if (benchmark_name(instance_key(turned))) {
    instance = std::move(turned);
    return true;
  }
  if (instance.jobs != instance.machines) return false;
  if (turned.processing == instance.processing) return true;
  source.refuse(line, fmt::format("the times are a {0} x {0} square, and nothing tells jobs from "
                                  "machines; say --rows jobs or --rows machines",
                                  instance.jobs));
}

}  // namespace flowlab

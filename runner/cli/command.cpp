#include "runner/cli/command.hpp"

#include <fmt/format.h>

#include <charconv>

#include "flowlab/model/input_error.hpp"
#include "flowlab/model/words.hpp"

namespace flowlab {

namespace {

/// Operands are the names in capitals.
std::string shown_name(const std::string& name) {
  return lowered(name) == name ? "--" + name : name;
}

}  // namespace

std::string Arguments::text(const std::string& name, const std::string& otherwise) const {
  return has(name) ? values.at(name).front() : otherwise;
}

std::vector<std::string> Arguments::texts(const std::string& name) const {
  return has(name) ? values.at(name) : std::vector<std::string>{};
}

std::optional<double> Arguments::number(const std::string& name, double low, double high) const {
  if (!has(name)) return std::nullopt;
  const auto value = parse_number(text(name));
  if (value && *value >= low && *value <= high) return value;
  throw InputError(fmt::format("{} must be a number from {} to {}, not '{}'", shown_name(name),
                               number_text(low), number_text(high), text(name)));
}

std::optional<std::int64_t> Arguments::integer(const std::string& name, std::int64_t low,
                                               std::int64_t high) const {
  if (!has(name)) return std::nullopt;
  const std::string digits(trimmed(text(name)));
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  const bool whole = error == std::errc{} && end == digits.data() + digits.size();
  if (whole && value >= low && value <= high) return value;
  throw InputError(fmt::format("{} must be a whole number from {} to {}, not '{}'",
                               shown_name(name), low, high, digits));
}

}  // namespace flowlab

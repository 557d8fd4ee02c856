#include "flowlab/model/curve.hpp"

#include <algorithm>
#include <cmath>

#include "flowlab/model/input_error.hpp"
#include "flowlab/model/words.hpp"

namespace flowlab {
namespace {

void require_known(const Curve::Values& values, const std::string& curve,
                   const std::vector<std::string>& names) {
  for (const auto& [name, numbers] : values) {
    if (std::ranges::find(names, name) == names.end()) {
      throw InputError(unknown_word("parameter of the curve " + curve, name, names));
    }
    if (numbers.empty()) throw InputError("the curve's " + name + " has no value");
  }
}

void require_between(const Curve::Values& values, const std::string& name, double low,
                     double high) {
  for (const double value : values.at(name)) {
    if (value >= low && value <= high) continue;
    throw InputError("the curve's " + name + " must be from " + number_text(low) + " to " +
                     number_text(high) + ", not " + number_text(value));
  }
}

void complete_power(Curve::Values& values) {
  require_known(values, "power", {"a", "rate", "floor"});
  if (values.contains("a") == values.contains("rate")) {
    throw InputError("the curve power needs either a or rate, as in power:rate=0.8");
  }
  if (values.contains("rate")) {
    require_between(values, "rate", 0.03125, 2);
    for (const double rate : values["rate"]) values["a"].push_back(std::log2(rate));
    values.erase("rate");
  }
  values.try_emplace("floor", std::vector{0.0});
  require_between(values, "a", -5, 1);
  require_between(values, "floor", 0, 1);
}

void complete_learn_forget(Curve::Values& values) {
  require_known(values, "learn-forget", {"alpha", "beta", "gamma", "mu"});
  values.try_emplace("alpha", std::vector{0.65});
  values.try_emplace("beta", std::vector{0.01});
  values.try_emplace("gamma", std::vector{2.0 / 3});
  values.try_emplace("mu", std::vector{8.0});
  require_between(values, "alpha", 0, 1);
  require_between(values, "beta", 0, 1);
  require_between(values, "gamma", 0, 1);
  require_between(values, "mu", 0.001, 1000);
}

/// A rate that gives exactly this exponent and is shorter to write, so that users see what they
/// wrote and not its logarithm.
std::optional<double> short_rate(double exponent) {
  const double rate = std::round(std::exp2(exponent) * 1e6) / 1e6;
  if (std::log2(rate) != exponent) return std::nullopt;
  return rate;
}

std::string values_text(const std::vector<double>& numbers) {
  std::vector<std::string> texts(numbers.size());
  std::ranges::transform(numbers, texts.begin(), number_text);
  return joined(texts, "/");
}

std::string exponent_text(const std::vector<double>& exponents) {
  std::string as_exponent = "a=" + values_text(exponents);
  std::vector<double> rates;
  for (const double exponent : exponents) {
    const auto rate = short_rate(exponent);
    if (!rate) return as_exponent;
    rates.push_back(*rate);
  }
  std::string as_rate = "rate=" + values_text(rates);
  return as_rate.size() < as_exponent.size() ? as_rate : as_exponent;
}

}  // namespace

Curve::Curve(std::string_view name, Values values) : values_(std::move(values)) {
  const std::string kind = lowered(trimmed(name));
  if (kind == "power") {
    kind_ = Kind::power;
    complete_power(values_);
  } else if (kind == "learn-forget") {
    kind_ = Kind::learn_forget;
    complete_learn_forget(values_);
  } else if (kind == "none") {
    require_known(values_, "none", {});
  } else {
    throw InputError(unknown_word("curve", name, {"none", "power", "learn-forget"}));
  }
  for (const auto& [parameter, numbers] : values_) {
    if (numbers.size() > 1 && static_cast<int>(numbers.size()) != machines()) {
      throw InputError("the curve's " + parameter + " has " + std::to_string(numbers.size()) +
                       " values, but another parameter has " + std::to_string(machines()));
    }
  }
}

Curve Curve::parse(std::string_view text) {
  const auto colon = text.find(':');
  Values values;
  if (colon == std::string_view::npos) return {text, values};
  for (const auto assignment : split(text.substr(colon + 1), ',')) {
    const auto sides = split(assignment, '=');
    if (sides.size() != 2) {
      throw InputError("'" + std::string(assignment) + "' in a curve is not NAME=VALUE");
    }
    const std::string name = lowered(sides[0]);
    if (values.contains(name)) throw InputError("the curve's " + name + " is given twice");
    for (const auto piece : split(sides[1], '/')) {
      const auto number = parse_number(piece);
      if (!number) {
        throw InputError("the curve's " + name + " is not a number: '" + std::string(piece) + "'");
      }
      values[name].push_back(*number);
    }
  }
  return {text.substr(0, colon), values};
}

double Curve::factor(int position, int machine) const {
  const auto value = [&](const char* name) {
    const auto& numbers = values_.at(name);
    return numbers[numbers.size() == 1 ? 0 : machine];
  };
  const double r = position;
  if (kind_ == Kind::none) return 1;
  // f = max(r^a, floor)
  if (kind_ == Kind::power) return std::max(std::pow(r, value("a")), value("floor"));
  // f = 1 - L + gamma (1 - (beta r + 1) e^(-beta r)) L, with L = (1 - (r+1)^-alpha)^mu
  const double learnt = std::pow(1 - std::pow(r + 1, -value("alpha")), value("mu"));
  const double forgotten = 1 - (value("beta") * r + 1) * std::exp(-value("beta") * r);
  return 1 - learnt + value("gamma") * forgotten * learnt;
}

std::string Curve::name() const {
  if (kind_ == Kind::none) return "none";
  return kind_ == Kind::power ? "power" : "learn-forget";
}

int Curve::machines() const {
  std::size_t most = 0;
  for (const auto& entry : values_) most = std::max(most, entry.second.size());
  return most > 1 ? static_cast<int>(most) : 0;
}

std::string Curve::text() const {
  std::vector<std::string> assignments;
  if (kind_ == Kind::power) assignments.push_back(exponent_text(values_.at("a")));
  const Values defaults =
      kind_ == Kind::learn_forget ? Curve(name(), {}).values_ : Values{{"floor", {0.0}}};
  for (const auto& [parameter, numbers] : values_) {
    if (parameter != "a" && numbers != defaults.at(parameter)) {
      assignments.push_back(parameter + "=" + values_text(numbers));
    }
  }
  return assignments.empty() ? name() : name() + ":" + joined(assignments, ",");
}

FactorTable::FactorTable(const Curve& curve, int positions, int machines)
    : machines_(machines), factors_(static_cast<std::size_t>(positions) * machines, 1.0) {
  if (curve.is_none()) return;
  const bool shared = curve.machines() == 0;
  auto factor = factors_.begin();
  for (int position = 1; position <= positions; ++position) {
    for (int machine = 0; machine < machines; ++machine, ++factor) {
      *factor = shared && machine > 0 ? *(factor - 1) : curve.factor(position, machine);
    }
  }
}

}  // namespace flowlab

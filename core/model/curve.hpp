#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace flowlab {

/// A learning curve: the factor by which a time is scaled.
class Curve {
 public:
  enum class Kind { none, power, learn_forget, dejong, exponential, sum_of_times, measured };
  /// By name; each holds one value, or one per machine. A measured curve's are by position.
  using Values = std::map<std::string, std::vector<double>>;

  Curve() = default;

  /// Fills in defaults and turns `rate` into `a`.
  /// Throws InputError for an unknown name or an impossible value.
  Curve(std::string_view name, Values values);

  /// Reads "none", "power:rate=0.8,floor=0.7", "power:a=-0.6/-0.7" or "learn-forget:mu=3".
  static Curve parse(std::string_view text);

  /// The factor at `position` (from 1) on `machine` (from 0), which has done `work_done` of
  /// unscaled processing. Always positive. Calls pow.
  double factor(int position, int machine, double work_done = 0) const;

  Kind kind() const { return kind_; }
  std::string name() const;
  const Values& values() const { return values_; }
  bool is_none() const { return kind_ == Kind::none; }
  /// Whether the work done makes no difference. Most kernels and bounds rest on that.
  bool is_positional() const { return kind_ != Kind::sum_of_times; }

  /// How many machines the per-machine values describe; 0 when all machines share the curve.
  int machines() const;

  /// Canonical: equal curves have equal texts, and parse reads it back.
  std::string text() const;

  bool operator==(const Curve&) const = default;

 private:
  Kind kind_ = Kind::none;
  Values values_;
};

/// A positional curve's factors, computed once.
class FactorTable {
 public:
  FactorTable(const Curve& curve, int positions, int machines);

  /// The factors of all machines at `index`, which is the position counted from 0.
  const double* row(int index) const {
    return &factors_[static_cast<std::size_t>(index) * machines_];
  }
  double operator()(int index, int machine) const { return row(index)[machine]; }

 private:
  int machines_;
  std::vector<double> factors_;
};

}  // namespace flowlab

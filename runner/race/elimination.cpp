#include "runner/race/elimination.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace flowlab {
namespace {

/// What the others' variances count for, in instances.
constexpr double borrowed_instances = 6;
/// Fewer rivals than this lend nothing.
constexpr std::size_t least_lenders = 10;
/// A difference of deviations below this is rounding.
constexpr double rounding = 1e-9;

struct Differences {
  double mean = 0;
  double variance = 0;
};

Differences differences(const std::vector<double>& own, const std::vector<double>& leader) {
  const auto count = static_cast<double>(own.size());
  Differences found;
  for (std::size_t i = 0; i < own.size(); ++i) found.mean += (own[i] - leader[i]) / count;
  for (std::size_t i = 0; i < own.size(); ++i) {
    found.variance += std::pow(own[i] - leader[i] - found.mean, 2) / (count - 1);
  }
  return found;
}

}  // namespace

// One-sided paired t tests. A few instances say little of a variance, so in a large field each is
// pooled with the mean of the better half's, as in Smyth's (2004) moderated t. Pooling only ever
// raises a variance: an erratic setting is not held to the steadiness of the others.
std::vector<std::uint32_t> beaten_entrants(const Race& race) {
  const auto& survivors = race.survivors();
  std::vector<Differences> rivals;
  for (std::size_t place = 1; place < survivors.size(); ++place) {
    rivals.push_back(differences(race.runners()[survivors[place]].scores,
                                 race.runners()[survivors.front()].scores));
  }
  const double borrowed = rivals.size() < least_lenders ? 0 : borrowed_instances;
  const std::size_t lenders = std::min(rivals.size(), std::max(least_lenders, rivals.size() / 2));
  double typical = 0;
  for (std::size_t i = 0; i < lenders; ++i) {
    typical += rivals[i].variance / static_cast<double>(lenders);
  }

  const double own = race.judged() - 1;
  const double critical =
      quantile(complement(boost::math::students_t(own + borrowed), race.plan().rules.alpha));
  std::vector<std::uint32_t> beaten;
  for (std::size_t i = 0; i < rivals.size(); ++i) {
    const double pooled = (own * rivals[i].variance + borrowed * typical) / (own + borrowed);
    const double error = std::sqrt(std::max(rivals[i].variance, pooled) / race.judged());
    if (rivals[i].mean > critical * error + rounding) beaten.push_back(survivors[i + 1]);
  }
  return beaten;
}

}  // namespace flowlab

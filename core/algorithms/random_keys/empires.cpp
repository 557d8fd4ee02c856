#include "flowlab/algorithms/random_keys/empires.hpp"

#include <algorithm>

namespace flowlab {
namespace {

/// Draws an index in proportion to how far its cost is below `worst`; evenly if none is.
int roulette(const std::vector<double>& costs, double worst, Random& random) {
  const int size = static_cast<int>(costs.size());
  double total = 0;
  for (const double cost : costs) total += worst - cost;
  if (total <= 0) return random.below(size);
  double left = total * random.unit();
  for (int i = 0; i + 1 < size; ++i) {
    left -= worst - costs[i];
    if (left < 0) return i;
  }
  return size - 1;
}

double empire_cost(const Empire& empire, const std::vector<KeyPoint>& countries,
                   double colony_weight) {
  const double own = countries[empire.imperialist].objective;
  double sum = 0;
  for (const int colony : empire.colonies) sum += countries[colony].objective;
  // A mean of zero would make an empire without colonies the strongest of all.
  const double mean =
      empire.colonies.empty() ? own : sum / static_cast<double>(empire.colonies.size());
  return own + colony_weight * mean;
}

}  // namespace

std::vector<Empire> found_empires(const std::vector<KeyPoint>& countries, int count,
                                  Random& random) {
  const int size = static_cast<int>(countries.size());
  const auto ranking = sorted_jobs(size, [&](int country) { return countries[country].objective; });
  std::vector<Empire> empires;
  std::vector<double> costs;
  for (int rank = 0; rank < size; ++rank) {
    if (rank < std::min(count, size - 1)) {
      empires.push_back({ranking[rank], {}});
      costs.push_back(countries[ranking[rank]].objective);
    } else {
      empires[roulette(costs, costs.back(), random)].colonies.push_back(ranking[rank]);
    }
  }
  return empires;
}

void crown_best(Empire& empire, const std::vector<KeyPoint>& countries) {
  for (int& colony : empire.colonies) {
    if (improves(countries[colony].objective, countries[empire.imperialist].objective)) {
      std::swap(colony, empire.imperialist);
    }
  }
}

void compete(std::vector<Empire>& empires, const std::vector<KeyPoint>& countries,
             double colony_weight, Random& random) {
  if (empires.size() < 2) return;
  std::vector<double> costs(empires.size());
  std::ranges::transform(empires, costs.begin(), [&](const Empire& empire) {
    return empire_cost(empire, countries, colony_weight);
  });
  const auto weakest = std::ranges::max_element(costs) - costs.begin();
  const double worst = costs[weakest];
  costs.erase(costs.begin() + weakest);
  const int drawn = roulette(costs, worst, random);
  auto& gains = empires[drawn < weakest ? drawn : drawn + 1].colonies;

  auto& losses = empires[weakest].colonies;
  if (!losses.empty()) {
    const auto lost = std::ranges::max_element(
        losses, {}, [&](int colony) { return countries[colony].objective; });
    gains.push_back(*lost);
    losses.erase(lost);
  }
  if (losses.empty()) {
    gains.push_back(empires[weakest].imperialist);
    empires.erase(empires.begin() + weakest);
  }
}

}  // namespace flowlab

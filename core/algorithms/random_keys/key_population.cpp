#include "flowlab/algorithms/random_keys/key_population.hpp"

#include <cmath>

namespace flowlab {

double reflected(double key) {
  return key >= 0 && key <= 1 ? key : std::abs(key - 2 * std::round(key / 2));
}

KeyPopulation::KeyPopulation(Search& search, int size)
    : brood_(search),
      streams_(random_streams(search, size)),
      everyone_(identity_sequence(size)),
      points_(size) {
  const Sequence& start = search.start();
  const int jobs = search.jobs();
  move_all([&](int member, Keys& keys, Random& random) {
    keys.resize(jobs);
    if (member == 0 && !start.empty()) {
      for (int position = 0; position < jobs; ++position) {
        keys[start[position]] = (position + 0.5) / jobs;
      }
    } else {
      for (double& key : keys) key = random.unit();
    }
  });
  search.mark_initial();
}

bool KeyPopulation::move(const std::vector<int>& members, const Mover& mover) {
  const int count = static_cast<int>(members.size());
  const bool made = brood_.make(count, [&](int i, Sequence& order) {
    Keys& keys = points_[members[i]].keys;
    // A copy, because neighbouring streams share a cache line.
    Random random = streams_[members[i]];
    mover(members[i], keys, random);
    streams_[members[i]] = random;
    decode_keys(keys, order);
  });
  for (int i = 0; made && i < count; ++i) {
    KeyPoint& point = points_[members[i]];
    point.objective = brood_.objective(i);
    if (best_.keys.empty() || improves(point.objective, best_.objective)) best_ = point;
  }
  return made;
}

void KeyPopulation::keep_bests(std::vector<KeyPoint>& bests) const {
  bests.resize(points_.size());
  for (std::size_t i = 0; i < points_.size(); ++i) {
    if (bests[i].keys.empty() || improves(points_[i].objective, bests[i].objective)) {
      bests[i] = points_[i];
    }
  }
}

Algorithm random_key_algorithm(Algorithm algorithm, int population) {
  algorithm.parameters.insert(
      algorithm.parameters.begin(),
      ParameterSpec::integer("population", population, {2, 100'000}, "members").tuned_in(20, 100));
  algorithm.takes_start = true;
  algorithm.refusal = [](const Shape& shape, const Parameters& parameters) {
    // A member has an order and up to three sets of keys, each twice an order's size.
    return population_refusal(shape, 7 * parameters.real("population"));
  };
  return algorithm;
}

}  // namespace flowlab

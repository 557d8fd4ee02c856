#pragma once

#include <functional>
#include <vector>

#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/algorithms/population/team_choice.hpp"

namespace flowlab {

/// Builds a set of orders and scores them, on all of the run's threads where that is faster.
/// Every population method does its work through this.
class Brood {
 public:
  /// Writes order number `index`. It runs on any thread, so it may change only what belongs to
  /// that index, and draw only from that index's own random stream.
  using Builder = std::function<void(int index, Sequence& order)>;

  /// `build_seconds` is a generous guess at one build, if that takes more than sorting the jobs.
  explicit Brood(Search& search, double build_seconds = 0);

  /// Makes `count` orders and offers the best to the search. False if time ran out before the
  /// last; the search has an order even then. An order with a number in `known`, and not NaN,
  /// counts as scored but is not built.
  bool make(int count, const Builder& build, std::span<const double> known = {});

  /// May be swapped out.
  Sequence& order(int index) { return orders_[places_[index]]; }
  double objective(int index) const { return objectives_[index]; }

 private:
  void make_wave(int first, int count, const Builder& build);
  void make_range(int first, int count, const Builder& build, Evaluator& evaluator);

  Search* search_;
  double build_seconds_;
  /// How many orders may be made between two looks at the clock.
  int wave_;
  TeamChoice team_;
  std::optional<double> last_wave_end_;
  /// By index.
  std::vector<int> places_;
  std::vector<double> objectives_;
  /// By place. The orders that are built lie side by side, as the kernels want them.
  std::vector<int> indices_;
  std::vector<Sequence> orders_;
  std::vector<double> scores_;
};

/// Independent streams, one for each member of a population.
std::vector<Random> random_streams(Search& search, int count);

/// Why so many orders of this problem are too many to hold, if they are.
std::optional<std::string> population_refusal(const Shape& shape, double orders);

/// An order often lies in another core's cache, and waiting for it is most of what threads cost.
inline void prefetch(SequenceView order) {
  constexpr std::size_t jobs_per_line = 64 / sizeof(Job);
  for (std::size_t i = 0; i < order.size(); i += jobs_per_line) __builtin_prefetch(&order[i]);
}

}  // namespace flowlab

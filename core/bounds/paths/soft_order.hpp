#pragma once

#include "flowlab/bounds/paths/grid.hpp"

namespace flowlab::paths {

/// The cheapest order for given weights, blurred: each position holds a share of every job, and
/// each job follows a share of every other. Prices that make the shares add up are found by
/// Sinkhorn's scaling. It only steers the weights and the prices, and proves nothing.
class SoftOrder {
 public:
  SoftOrder(const Grid& grid, int threads);

  /// One round of scaling. Shares halve with each `temperature` of cost.
  void respond(const TermTable& weights, float temperature);

  const TermTable& means() const { return means_; }
  /// By job: the charge for taking a position.
  const std::vector<float>& prices() const { return prices_; }

  /// Roughly what a response takes, and what the tables do.
  static double nanoseconds(const Shape& shape);
  static double bytes(const Shape& shape);

 private:
  /// Neighbouring positions have much the same weights, so they share their pairs' costs.
  struct Stretch {
    int first = 0;
    int end = 0;
    /// By job: the charge for being followed here, which it earns back one position earlier.
    std::vector<float> lead_prices;
    /// By job: the cost of its pair terms, and its share of the stretch.
    std::vector<float> entry_costs;
    std::vector<float> placed;
    /// [job][previous job]
    std::vector<float> shares;
    /// By pair term.
    std::vector<float> weights;
    /// [group of jobs][pair term]
    std::vector<float> sums;
  };

  void average_weights(Stretch& stretch, const TermTable& weights) const;
  void choose_predecessors(Job job);
  void price_position(int position, const TermTable& weights);
  void fill_position(int position);
  void balance_jobs();
  void balance_predecessors(Stretch& stretch) const;
  void average_own_terms(int position);
  void sum_pair_terms(int group);
  void average_pair_terms(const Stretch& stretch);
  void add_row(const float* base, const std::vector<float>& row, float weight, float* sum) const;
  std::vector<float> shares_between(int first, int end) const;

  const Grid* grid_;
  int threads_;
  float temperature_ = 1;
  std::vector<Stretch> stretches_;
  /// By position, and one past the last: the stretch that it is in, or null.
  std::vector<const Stretch*> stretch_at_;
  std::vector<float> prices_;
  /// [position][job]
  std::vector<float> costs_;
  std::vector<float> shares_;
  TermTable means_;
};

}  // namespace flowlab::paths

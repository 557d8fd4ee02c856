#pragma once

#include <vector>

#include "flowlab/algorithms/neighbourhood/changes.hpp"
#include "flowlab/algorithms/population/brood.hpp"

namespace flowlab {

/// Simulated annealing of a population. Reads the parameters population, moves and selection.
class Annealing {
 public:
  Annealing(Search& search, std::vector<Change::Kind> kinds);

  /// Takes `members` as the population, and returns the first temperature: their spread.
  double begin(std::vector<Candidate> members);

  /// The same, from `seed` and random neighbours of it. Zero if time runs out.
  double begin_around(const Candidate& seed);

  /// Draws `moves` neighbours for each member at this temperature. False if time runs out.
  bool step(double temperature);

  const std::vector<Candidate>& members() const { return members_; }
  /// The best member since the beginning.
  const Candidate& best() const { return best_; }

 private:
  bool pooled_step(double temperature);
  bool chain_step(double temperature);
  void draw_neighbour(const Sequence& origin, int stream, Sequence& order);
  void challenge(int member, int neighbour, double temperature);

  Search* search_;
  std::vector<Change::Kind> kinds_;
  int size_;
  int moves_;
  bool pooled_;
  Brood brood_;
  std::vector<Random> streams_;
  std::vector<Candidate> members_;
  Candidate best_;
};

/// Metropolis' rule: always if it is no worse, else with probability exp(-rise / temperature).
bool accepts(double objective, double current, double temperature, Random& random);

/// The parameter `selection`.
ParameterSpec annealing_selection();

std::optional<std::string> annealing_refusal(const Shape& shape, const Parameters& parameters);

}  // namespace flowlab

#pragma once

#include <map>
#include <string>
#include <unordered_set>

#include "runner/store/model/results.hpp"

namespace flowlab {

/// Forms the union of results. Of two finished records of one run it keeps the first and not the
/// better, which would flatter the algorithm.
class Merger {
 public:
  /// Whatever `target` holds counts as the first part.
  explicit Merger(Results& target);

  void add(const Results& part);
  /// Completes the target's design.
  void finish();

  /// Runs that were met again with another objective, as time-limited ones may be.
  std::uint64_t conflicts() const { return conflicts_; }

 private:
  /// The parts of one experiment together.
  struct Coverage {
    std::uint64_t design_runs = 0;
    std::unordered_set<std::uint64_t> present;
  };

  void note_design(const Results& part);

  Results* target_;
  /// By the experiment's text and size.
  std::map<std::pair<std::string, std::uint64_t>, Coverage> experiments_;
  std::uint64_t conflicts_ = 0;
};

}  // namespace flowlab

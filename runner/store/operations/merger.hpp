#pragma once

#include <map>
#include <string>
#include <unordered_set>
#include <vector>

#include "runner/store/model/programs.hpp"
#include "runner/store/model/results.hpp"

namespace flowlab {

/// Forms the union of results. Of two finished records of one run it keeps the first and not the
/// better, which would flatter the algorithm.
class Merger {
 public:
  /// Whatever `target` holds counts as the first part.
  explicit Merger(Results& target);

  /// Returns how many of its finished runs were there already with another result, as time-limited
  /// ones may be.
  std::uint64_t add(const Results& part);
  /// Completes the target's design, in which no label stands for two programs: in the parts of one
  /// experiment the code that ran last counts, and between experiments each gets its own label.
  /// Returns a sentence for each such label.
  std::vector<std::string> finish();

 private:
  /// The parts of one experiment together.
  struct Coverage {
    std::uint64_t design_runs = 0;
    std::unordered_set<std::uint64_t> present;
    /// A race never makes the runs that it has spared.
    std::uint64_t most_remaining = UINT64_MAX;
  };

  void note_design(const Results& part);
  std::vector<std::string> keep_latest_code();

  Results* target_;
  /// By the experiment's text and size.
  std::map<std::pair<std::string, std::uint64_t>, Coverage> experiments_;
  /// When the last launch began in whose design each counted, and which part that was.
  std::map<Maker, std::pair<std::string, int>> last_used_;
  int parts_ = 0;
  bool has_race_ = false;
};

}  // namespace flowlab

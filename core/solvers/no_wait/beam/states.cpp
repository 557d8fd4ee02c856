#include "flowlab/solvers/no_wait/beam/states.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "flowlab/search/random.hpp"

namespace flowlab::no_wait {

States::States(const std::vector<double>& multipliers)
    : multipliers_(&multipliers),
      words_(words_for(multipliers.size())),
      states_{{0, -1, 0}},
      firsts_{0, 1},
      missing_(words_),
      hashes_{0},
      unpaid_{std::accumulate(multipliers.begin(), multipliers.end(), 0.0)} {
  Random random(0);
  for (Job job = 0; job < std::ssize(multipliers); ++job) {
    set_bit(missing_, job);
    job_hashes_.push_back(random.next_seed());
  }
}

// Equal hashes are not trusted: a collision could lose the optimum.
int States::find_set(const States& parents, int parent_set, Job job) {
  const std::uint64_t hash = parents.hashes_[parent_set] ^ job_hashes_[job];
  const int fresh = sets();
  std::uint64_t* bits = &missing_[fresh * words_];
  std::ranges::copy(parents.missing(parent_set), bits);
  bits[job >> 6] ^= std::uint64_t{1} << (job & 63);
  const std::size_t mask = table_.size() - 1;
  std::size_t slot = hash & mask;
  for (; table_[slot] >= 0; slot = (slot + 1) & mask) {
    const int set = table_[slot];
    if (hashes_[set] == hash && std::equal(bits, bits + words_, missing(set).begin())) return set;
  }
  hashes_.push_back(hash);
  unpaid_.push_back(parents.unpaid(parent_set) - (*multipliers_)[job]);
  return table_[slot] = fresh;
}

bool States::adopt(Pace& pace, const States& parents, std::span<const Child> children,
                   std::vector<Step>& steps) {
  table_.assign(std::bit_ceil(2 * children.size() + 1), -1);
  hashes_.clear();
  unpaid_.clear();
  missing_.resize(children.size() * words_);
  firsts_.assign(children.size() + 2, 0);
  std::vector<int> sets(children.size());
  for (std::size_t index = 0; index < children.size(); ++index) {
    if (index % 4096 == 0 &&
        !pace.spend(30.0 * std::min<std::size_t>(4096, children.size() - index)))
      return false;
    sets[index] = find_set(parents, parents[children[index].parent].set, children[index].job);
    ++firsts_[sets[index] + 2];
  }
  // A counting sort, which moves each entry of firsts_ one set on as it fills that set.
  std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
  states_.resize(children.size());
  steps.resize(children.size());
  for (std::size_t index = 0; index < children.size(); ++index) {
    const Child& child = children[index];
    const int state = firsts_[sets[index] + 1]++;
    states_[state] = {child.cost, child.job, sets[index]};
    steps[state] = {child.parent, child.job};
  }
  return true;
}

}  // namespace flowlab::no_wait

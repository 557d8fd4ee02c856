#include "flowlab/solvers/no_wait/window/cuts.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "flowlab/solvers/no_wait/tuning.hpp"
#include "flowlab/solvers/no_wait/window/bits.hpp"

namespace flowlab::no_wait {
namespace {

constexpr int most_cuts = 64;
constexpr int most_seeds = 32;

/// How the walks move, as means over them.
struct Flows {
  Flows(const std::vector<Sequence>& walks, std::size_t jobs) : visits(jobs), links(jobs) {
    const double share = 1.0 / static_cast<double>(walks.size());
    for (const Sequence& walk : walks) {
      for (std::size_t position = 0; position < jobs; ++position) {
        visits[walk[position]] += share;
        if (position == 0) continue;
        link(walk[position - 1], walk[position], share);
        link(walk[position], walk[position - 1], share);
      }
    }
  }

  void link(Job job, Job other, double share) {
    const auto known = std::ranges::find(links[job], other, &std::pair<Job, double>::first);
    (known == links[job].end() ? links[job].emplace_back(other, 0) : *known).second += share;
  }

  std::vector<double> visits;
  /// By job, the flow to and from each neighbour.
  std::vector<std::vector<std::pair<Job, double>>> links;
};

/// Grows a set from `seed`, always by the job with the most flow to and from it, and returns it as
/// it was when entered least. Empty if it was always entered often enough.
Sequence least_entered_set(const Flows& flows, Job seed) {
  constexpr double taken = -1e9;
  std::vector<double> attached(flows.visits.size());
  Sequence set;
  double entries = 0;
  double fewest = tuning::violated_entries;
  std::size_t size = 0;
  for (Job job = seed; set.size() + 1 < attached.size();) {
    entries += flows.visits[job] - attached[job];
    set.push_back(job);
    if (set.size() >= 3 && entries < fewest) {
      fewest = entries;
      size = set.size();
    }
    attached[job] = taken;
    for (const auto& [other, flow] : flows.links[job]) attached[other] += flow;
    job = static_cast<Job>(std::ranges::max_element(attached) - attached.begin());
  }
  set.resize(size);
  return set;
}

}  // namespace

void Cuts::set_prices(std::vector<double> prices) {
  prices_ = std::move(prices);
  std::size_t priced = prices_.size();
  while (priced > 0 && prices_[priced - 1] == 0) --priced;
  sums_.assign((priced + 7) / 8 * 256, 0);
  for (std::size_t at = 0; at < sums_.size(); ++at) {
    const std::size_t byte = at % 256;
    if (byte == 0) continue;
    const std::size_t cut = at / 256 * 8 + std::countr_zero(byte);
    sums_[at] = sums_[at & (at - 1)] + (cut < prices_.size() ? prices_[cut] : 0);
  }
}

Cuts::Mask Cuts::holding(std::span<const std::uint64_t> jobs) const {
  Mask cuts = 0;
  for (int cut = 0; cut < size(); ++cut) {
    std::uint64_t shared = 0;
    for (std::size_t word = 0; word < jobs.size(); ++word)
      shared |= members_[cut][word] & jobs[word];
    cuts |= Mask{shared != 0} << cut;
  }
  return cuts;
}

void Cuts::add_shortfalls(SequenceView walk, std::vector<double>& shortfalls) const {
  for (double& shortfall : shortfalls) ++shortfall;
  Mask inside = 0;
  for (const Job job : walk) {
    for (Mask entered = masks_[job] & ~inside; entered != 0; entered &= entered - 1) {
      --shortfalls[std::countr_zero(entered)];
    }
    inside = masks_[job];
  }
}

void Cuts::add(std::vector<std::uint64_t> members, double price) {
  if (size() == most_cuts || std::ranges::find(members_, members) != members_.end()) return;
  for (Job job = 0; job < std::ssize(masks_); ++job) {
    masks_[job] |= Mask{has_bit(members, job)} << size();
  }
  members_.push_back(std::move(members));
  prices_.push_back(price);
}

double Cuts::separate(const std::vector<Sequence>& walks) {
  const int jobs = static_cast<int>(masks_.size());
  const auto members = std::exchange(members_, {});
  const auto prices = std::exchange(prices_, {});
  std::ranges::fill(masks_, 0);
  for (std::size_t cut = 0; cut < prices.size(); ++cut) {
    if (prices[cut] > 0) add(members[cut], prices[cut]);
  }
  const Flows flows(walks, jobs);
  std::vector<char> covered(jobs);
  int seeds = 0;
  for (Job seed = 0; seed < jobs; seed += 1 + jobs / most_seeds) {
    if (covered[seed]) continue;
    ++seeds;
    const Sequence set = least_entered_set(flows, seed);
    std::vector<std::uint64_t> bits(words_for(jobs));
    for (const Job job : set) {
      set_bit(bits, job);
      covered[job] = true;
    }
    if (!set.empty()) add(std::move(bits), 0);
  }
  set_prices(prices_);
  return jobs * (25.0 * walks.size() + seeds * (jobs + 30.0));
}

}  // namespace flowlab::no_wait

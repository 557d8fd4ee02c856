#include "flowlab/solvers/no_wait/proof/subtours.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "flowlab/solvers/no_wait/bound/rounding.hpp"
#include "flowlab/solvers/no_wait/proof/reassignment.hpp"
#include "flowlab/solvers/no_wait/tuning.hpp"

namespace flowlab::no_wait {
namespace {

class SubtourTree {
 public:
  SubtourTree(Pace& pace, const ArcCosts& arcs, double most_work, double bytes)
      : pace_(pace),
        search_(pace.search()),
        rounding_(arcs),
        last_work_(pace.spent() + most_work),
        distances_(tour_distances(pace, arcs)),
        spare_bytes_(bytes - 8.0 * distances_.table.size()) {}

  void run() {
    if (!solve_root()) return;
    double stride = std::max(rounding_.grain(), (cutoff() - root_.cost) / 32);
    limit_ = root_.cost - rounding_.grain() / 2;
    for (double earlier_work = 0; pace_.running();) {
      const double started = pace_.spent();
      limit_ = std::min(limit_ + stride, cutoff());
      const double slack = limit_ - root_.cost;
      if (!arcs_.keep_arcs(pace_, distances_, root_, slack, spare_bytes_ / 32)) return;
      if (!explore(root_, 0)) return;
      if (limit_ >= cutoff()) return search_.prove_optimal();
      search_.prove_bound(rounding_.bound(limit_, magnitude_));
      // Each search should take a few times as long as the one before.
      const double work = pace_.spent() - started;
      if (work < 2 * earlier_work) stride *= 2;
      if (work > 8 * earlier_work && earlier_work > 0) {
        stride = std::max(rounding_.grain(), stride / 2);
      }
      earlier_work = work;
    }
  }

 private:
  struct Branch {
    double bound;
    std::size_t cycles;
    int banned;
  };

  /// The duals bound the optimum even if the budget cuts the assignment short.
  bool solve_root() {
    if (!pace_.running()) return false;
    root_ = solve_assignment(distances_.table, distances_.cities,
                             [&] { return !pace_.spend(100'000) || pace_.spent() > last_work_; });
    double duals = 0;
    magnitude_ = 2 * search_.best_objective();
    for (int city = 0; city < distances_.cities; ++city) {
      duals += root_.row_duals[city] + root_.column_duals[city];
      magnitude_ += std::abs(root_.row_duals[city]) + std::abs(root_.column_duals[city]);
    }
    if (root_.complete) offer_patched(pace_, distances_, root_.column_of);
    search_.prove_bound(rounding_.bound(duals, magnitude_));
    return root_.complete;
  }

  double cutoff() const { return rounding_.cutoff(search_.best_objective(), magnitude_); }
  double limit() const { return std::min(limit_, cutoff()); }

  /// The cities with a free arc out of them, on the subtour that has the fewest.
  Sequence branching_cities(const Assignment& node, std::vector<Sequence> cycles) const {
    for (Sequence& cycle : cycles) {
      std::erase_if(cycle, [&](int city) { return arcs_.fixed(node.column_of[city]); });
    }
    return std::ranges::min(cycles, {}, &Sequence::size);
  }

  /// Branch k bans the subtour's k-th free arc and fixes those before it.
  void constrain(const Assignment& node, SequenceView cities, int branch, bool on) {
    arcs_.set_banned(cities[branch], node.column_of[cities[branch]], on);
    for (const int city : cities.first(branch)) arcs_.set_fixed(node.column_of[city], on);
  }

  std::vector<Branch> rate_branches(const Assignment& node, SequenceView cities) {
    std::vector<Branch> branches;
    Assignment child = node;
    for (int branch = 0; branch < std::ssize(cities) && pace_.spend(arcs_.take_work()); ++branch) {
      constrain(node, cities, branch, true);
      if (arcs_.reassign(child, cities[branch], limit())) {
        branches.push_back({child.cost, cycles_of(child.column_of).size(), branch});
        child = node;
        pace_.spend(8.0 * distances_.cities);
      }
      constrain(node, cities, branch, false);
    }
    search_.count_nodes(cities.size());
    std::ranges::sort(branches, {}, [](const Branch& branch) {
      return std::tuple(branch.bound, branch.cycles, branch.banned);
    });
    return branches;
  }

  /// Whether it searched the whole subtree below the limit.
  bool explore(const Assignment& node, int depth) {
    const bool too_deep = depth > 2000 || 60.0 * depth * distances_.cities > spare_bytes_;
    if (too_deep || pace_.spent() > last_work_) return false;
    const std::vector<Sequence> cycles = cycles_of(node.column_of);
    if (cycles.size() == 1 || patching_work_ < tuning::patching_share * pace_.spent()) {
      patching_work_ += offer_patched(pace_, distances_, node.column_of);
    }
    if (cycles.size() == 1 || node.cost >= limit()) return pace_.running();
    const Sequence cities = branching_cities(node, cycles);
    for (const Branch& branch : rate_branches(node, cities)) {
      if (branch.bound >= limit()) break;
      if (!pace_.spend(10.0 * distances_.cities)) return false;
      Assignment child = node;
      constrain(node, cities, branch.banned, true);
      const bool searched =
          !arcs_.reassign(child, cities[branch.banned], limit()) || explore(child, depth + 1);
      constrain(node, cities, branch.banned, false);
      if (!searched) return false;
    }
    return pace_.running();
  }

  Pace& pace_;
  Search& search_;
  Rounding rounding_;
  double last_work_;
  Distances distances_;
  double spare_bytes_;
  Assignment root_;
  Reassigner arcs_;
  double magnitude_ = 0;
  double limit_ = 0;
  double patching_work_ = 0;
};

}  // namespace

void branch_on_subtours(Pace& pace, const ArcCosts& arcs, double most_work, double bytes) {
  const double cities = arcs.jobs() + 1;
  if (8 * cities * cities < bytes) SubtourTree(pace, arcs, most_work, bytes).run();
}

}  // namespace flowlab::no_wait

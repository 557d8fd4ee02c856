#include "flowlab/solvers/permutation/proof/tree_search.hpp"

#include <omp.h>

#include <deque>

#include "flowlab/solvers/permutation/proof/depth_first.hpp"
#include "flowlab/solvers/permutation/tuning.hpp"

namespace flowlab::permutation {
namespace {

/// Divides the tree among a crew of depth-first searches, whose size goes by the work and never by
/// the threads. In a round each visits a fixed number of nodes. Only between rounds do they learn
/// of each other's orders, and do idle ones relieve the others.
template <class Time>
class Crew final : public TreeSearch {
 public:
  /// One per thread.
  using Bounds = std::vector<ChildBounds<Time>>;

  Crew(Search& search, std::shared_ptr<Bounds> bounds)
      : search_(&search), bounds_(std::move(bounds)) {
    members_.emplace_back(bounds_->front().times());
  }

  std::unique_ptr<TreeSearch> sibling() const override {
    return std::make_unique<Crew>(*search_, bounds_);
  }

  double root_bound() override {
    ChildBounds<Time>& bounds = bounds_->front();
    std::vector<double> children(search_->jobs());
    const auto lowest_at = [&](End end) {
      bounds.compute(members_.front().root(), end, children.data());
      return std::ranges::min(children);
    };
    return std::max(lowest_at(End::front), bounds.two_ended() ? lowest_at(End::back) : 0);
  }

  void use(const std::shared_ptr<const paths::Certificate>& certificate) override {
    for (ChildBounds<Time>& bounds : *bounds_) bounds.use(certificate);
  }

  void restart(double target) override {
    target_ = target;
    pass_work_ = 0;
    for (DepthFirst<Time>& member : members_) member.abandon();
    members_.front().aim(target, search_->best_objective());
    members_.front().start(bounds_->front());
    busy_ = {&members_.front()};
  }

  double run(double nanoseconds) override {
    const double each = bounds_->front().nanoseconds();
    const double turn = std::min(nanoseconds, std::max(tuning::tree_turn, 4 * each));
    double spent = each;
    do {
      // Easy trees end soonest when they are searched in order.
      const double size =
          std::min({std::min(nanoseconds, pass_work_ / tuning::rounds_per_hire) / turn,
                    tuning::largest_crew, tuning::crew_levels / search_->jobs()});
      share_out(static_cast<std::size_t>(size));
      const std::uint64_t nodes = run_round(static_cast<std::uint64_t>(turn / each) + 1);
      search_->count_nodes(nodes);
      spent += static_cast<double>(nodes) * each;
      pass_work_ += static_cast<double>(nodes) * each;
    } while (!exhausted() && spent + turn * static_cast<double>(busy_.size()) / 2 < nanoseconds);
    if (exhausted()) search_->prove_bound(std::min(target_, search_->best_objective()));
    return spent;
  }

  bool exhausted() const override { return busy_.empty(); }

 private:
  /// Idle members take the highest spare nodes, until `size` are busy.
  void share_out(std::size_t size) {
    while (members_.size() < size) members_.emplace_back(bounds_->front().times());
    for (DepthFirst<Time>& member : members_) member.aim(target_, search_->best_objective());
    if (busy_.size() >= size) return;
    std::vector<std::pair<int, DepthFirst<Time>*>> donors;
    for (DepthFirst<Time>* member : busy_) {
      if (const int depth = member->spare_depth(); depth >= 0) donors.emplace_back(depth, member);
    }
    std::ranges::stable_sort(donors, {}, [](const auto& donor) { return donor.first; });
    auto donor = donors.begin();
    for (DepthFirst<Time>& member : members_) {
      if (donor == donors.end() || busy_.size() == size) return;
      if (!member.idle()) continue;
      member.relieve(*donor++->second);
      busy_.push_back(&member);
    }
  }

  std::uint64_t run_round(std::uint64_t allowed) {
    const auto& evaluators = search_->thread_evaluators();
    std::uint64_t nodes = 0;
#pragma omp parallel for num_threads(search_->threads()) if (busy_.size() > 1) schedule(dynamic) \
    reduction(+ : nodes)
    for (DepthFirst<Time>* member : busy_) {
      const int thread = omp_get_thread_num();
      nodes += member->run((*bounds_)[thread], *evaluators[thread], allowed);
    }
    for (const DepthFirst<Time>* member : busy_) {
      search_->offer(member->found().order, member->found().objective);
    }
    std::erase_if(busy_, [](const DepthFirst<Time>* member) { return member->idle(); });
    return nodes;
  }

  Search* search_;
  std::shared_ptr<Bounds> bounds_;
  std::deque<DepthFirst<Time>> members_;
  std::vector<DepthFirst<Time>*> busy_;
  double target_ = 0;
  double pass_work_ = 0;
};

}  // namespace

std::unique_ptr<TreeSearch> make_tree_search(Search& search) {
  return with_time_type(search.instance(), [&]<class Time>(Time) -> std::unique_ptr<TreeSearch> {
    return std::make_unique<Crew<Time>>(
        search, std::make_shared<typename Crew<Time>::Bounds>(
                    search.threads(), ChildBounds<Time>(search.instance())));
  });
}

}  // namespace flowlab::permutation

#include "flowlab/solvers/permutation/proof/tree_search.hpp"

#include "flowlab/solvers/permutation/bound/child_bounds.hpp"

namespace flowlab::permutation {
namespace {

/// A level lists its children in batches, which keeps memory linear in the jobs.
constexpr int listed_children = 32;

using Child = std::pair<double, Job>;

template <class Time>
class DepthFirst final : public TreeSearch {
 public:
  DepthFirst(Search& search, std::shared_ptr<ChildBounds<Time>> bounds)
      : search_(&search),
        bounds_(std::move(bounds)),
        times_(&bounds_->times()),
        order_(identity_sequence(search.jobs())),
        position_of_(order_),
        levels_(order_.size()),
        front_bounds_(order_.size()),
        back_bounds_(order_.size()),
        found_(order_.size()) {
    const std::size_t stride = times_->stride;
    levels_[0].rows.resize(2 * stride);
    Time* zeros = levels_[0].rows.data();
    Time* remaining = zeros + stride;
    for (const Job job : order_) {
      for (std::size_t k = 0; k < stride; ++k) remaining[k] += times_->work(job)[k];
    }
    levels_[0].node = {order_.data(), position_of_.data(), 0, search.jobs(), zeros, zeros,
                       remaining};
  }

  std::unique_ptr<TreeSearch> sibling() const override {
    return std::make_unique<DepthFirst>(*search_, bounds_);
  }

  double root_bound() override {
    const auto lowest_at = [&](End end) {
      bounds_->compute(levels_[0].node, end, front_bounds_.data());
      return std::ranges::min(front_bounds_);
    };
    return std::max(lowest_at(End::front), bounds_->two_ended() ? lowest_at(End::back) : 0);
  }

  void restart(double target) override {
    target_ = target;
    depth_ = 0;
    branch(levels_[0]);
  }

  double run(double nanoseconds) override {
    const double each = bounds_->nanoseconds();
    std::uint64_t nodes = 0;
    for (const double allowed = nanoseconds / each; depth_ >= 0 && nodes < allowed;) {
      Level& level = levels_[depth_];
      if (level.children.empty() && level.unlisted) {
        bounds_->compute(level.node, level.end, front_bounds_.data());
        list_children(level, front_bounds_.data());
        ++nodes;
      } else if (level.children.empty() || !promising(level.children.back().first)) {
        --depth_;
      } else {
        visit_next_child(level);
        ++nodes;
      }
    }
    search_->count_nodes(nodes);
    if (exhausted()) search_->prove_bound(ceiling());
    return static_cast<double>(nodes + 1) * each;
  }

  bool exhausted() const override { return depth_ < 0; }

 private:
  struct Level {
    PartialOrder<Time> node;
    /// The end that this node extended, then the remaining work.
    std::vector<Time> rows;
    End end = End::front;
    /// The best last.
    std::vector<Child> children;
    /// The children after `visited` that are not in the list yet, if any.
    bool unlisted = false;
    Child visited;
  };

  double ceiling() const { return std::min(target_, search_->best_objective()); }

  bool promising(double bound) const {
    return bound < target_ && improves(bound, search_->best_objective());
  }

  /// How much room the surviving children leave, as a guess at the size of their trees.
  double room(const double* bounds, std::size_t count) const {
    const double limit = ceiling();
    double sum = 0;
    for (std::size_t i = 0; i < count; ++i) sum += limit - std::min(limit, bounds[i]);
    return sum;
  }

  void branch(Level& level) {
    const std::size_t count = level.node.free_jobs().size();
    level.end = End::front;
    level.unlisted = false;
    level.children.clear();
    bounds_->compute(level.node, End::front, front_bounds_.data());
    const double front_room = room(front_bounds_.data(), count);
    if (front_room == 0) return;
    if (bounds_->two_ended()) {
      bounds_->compute(level.node, End::back, back_bounds_.data());
      const double back_room = room(back_bounds_.data(), count);
      if (back_room == 0) return;
      if (back_room < front_room) level.end = End::back;
    }
    list_children(level, (level.end == End::front ? front_bounds_ : back_bounds_).data());
  }

  void list_children(Level& level, const double* bounds) {
    const double limit = ceiling();
    Child* const first = found_.data();
    Child* last = first;
    for (const Job job : level.node.free_jobs()) {
      *last = {*bounds, job};
      last += *bounds++ < limit ? 1 : 0;
    }
    if (level.unlisted) {
      last =
          std::remove_if(first, last, [&](const Child& child) { return child <= level.visited; });
    }
    level.unlisted = last - first > listed_children;
    if (level.unlisted) {
      std::nth_element(first, first + listed_children, last);
      last = first + listed_children;
    }
    if (last - first > 1) std::sort(first, last, std::greater<>());
    level.children.assign(first, last);
  }

  void visit_next_child(Level& level) {
    level.visited = level.children.back();
    level.children.pop_back();
    const Job job = level.visited.second;
    const PartialOrder<Time>& node = level.node;
    move_to(job, level.end == End::front ? node.front : node.back - 1);
    if (node.free_jobs().size() <= 2) {
      search_->offer(order_, search_->evaluator().objective(order_));
      return;
    }
    Level& next = levels_[++depth_];
    next.rows.resize(2 * times_->stride);
    Time* row = next.rows.data();
    Time* remaining = row + times_->stride;
    extend_end(*times_, node, level.end, job, row);
    next.node = node;
    next.node.remaining = remaining;
    subtract_work(node, job, remaining);
    if (level.end == End::front) {
      ++next.node.front;
      next.node.head = row;
      next.node.flowtime += row[times_->machines - 1];
    } else {
      --next.node.back;
      next.node.tail = row;
    }
    branch(next);
  }

  void subtract_work(const PartialOrder<Time>& node, Job job, Time* remaining) const {
    const Time* work = times_->work(job);
    for (int k = 0; k < times_->machines; ++k) remaining[k] = node.remaining[k] - work[k];
  }

  void move_to(Job job, int position) {
    const Job displaced = order_[position];
    std::swap(order_[position], order_[position_of_[job]]);
    std::swap(position_of_[job], position_of_[displaced]);
  }

  Search* search_;
  std::shared_ptr<ChildBounds<Time>> bounds_;
  const ShopTimes<Time>* times_;
  Sequence order_;
  std::vector<int> position_of_;
  std::vector<Level> levels_;
  int depth_ = -1;
  double target_ = 0;
  std::vector<double> front_bounds_;
  std::vector<double> back_bounds_;
  std::vector<Child> found_;
};

}  // namespace

std::unique_ptr<TreeSearch> make_tree_search(Search& search) {
  return with_time_type(search.instance(), [&]<class Time>(Time) -> std::unique_ptr<TreeSearch> {
    return std::make_unique<DepthFirst<Time>>(
        search, std::make_shared<ChildBounds<Time>>(search.instance()));
  });
}

}  // namespace flowlab::permutation

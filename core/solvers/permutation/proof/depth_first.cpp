#include "flowlab/solvers/permutation/proof/depth_first.hpp"

namespace flowlab::permutation {
namespace {

/// A level lists its children in batches, which keeps memory linear in the jobs.
constexpr int listed_children = 32;

}  // namespace

template <class Time>
DepthFirst<Time>::DepthFirst(const ShopTimes<Time>& times)
    : times_(&times),
      order_(identity_sequence(times.jobs)),
      position_of_(order_),
      levels_(order_.size()),
      front_bounds_(order_.size()),
      back_bounds_(order_.size()),
      survivors_(order_.size()) {
  const std::size_t stride = times.stride;
  levels_[0].rows.resize(2 * stride);
  Time* zeros = levels_[0].rows.data();
  Time* remaining = zeros + stride;
  for (const Job job : order_) {
    for (std::size_t k = 0; k < stride; ++k) remaining[k] += times.work(job)[k];
  }
  levels_[0].node = {order_.data(), position_of_.data(), 0, times.jobs, zeros, zeros, remaining};
}

template <class Time>
void DepthFirst<Time>::aim(double target, double best_objective) {
  target_ = target;
  found_ = {{}, best_objective};
}

template <class Time>
void DepthFirst<Time>::start(ChildBounds<Time>& bounds) {
  depth_ = 0;
  branch(bounds, levels_[0]);
}

template <class Time>
std::uint64_t DepthFirst<Time>::run(ChildBounds<Time>& bounds, Evaluator& evaluator,
                                    std::uint64_t allowed) {
  std::uint64_t nodes = 0;
  while (depth_ >= 0 && nodes < allowed) {
    Level& level = levels_[depth_];
    if (level.children.empty() && !level.listed.empty()) {
      bounds.compute(level.node, level.end, front_bounds_.data());
      list_children(level, front_bounds_.data());
    } else if (level.children.empty() || !promising(level.children.back().first)) {
      --depth_;
      continue;
    } else {
      const Job job = level.children.back().second;
      level.children.pop_back();
      place(job);
      if (level.node.free_jobs().size() > 2) {
        descend(job);
        branch(bounds, levels_[depth_]);
      } else if (const double value = evaluator.objective(order_);
                 improves(value, found_.objective)) {
        found_ = {order_, value};
      }
    }
    ++nodes;
  }
  return nodes;
}

template <class Time>
int DepthFirst<Time>::spare_depth() const {
  for (int depth = 0; depth <= depth_; ++depth) {
    const auto& children = levels_[depth].children;
    const std::size_t kept = depth == depth_ ? 1 : 0;
    if (children.size() > kept && promising(children.back().first)) return depth;
  }
  return -1;
}

template <class Time>
void DepthFirst<Time>::relieve(DepthFirst& other) {
  const int depth = other.spare_depth();
  for (depth_ = 0;;) {
    Level& level = levels_[depth_];
    level.end = other.levels_[depth_].end;
    level.children.clear();
    level.listed.clear();
    if (depth_ == depth) break;
    const Job job = other.order_[next_position(level)];
    place(job);
    descend(job);
  }
  auto& spare = other.levels_[depth].children;
  const auto middle = spare.begin() + (std::ssize(spare) + 1) / 2;
  levels_[depth].children.assign(spare.begin(), middle);
  spare.erase(spare.begin(), middle);
}

template <class Time>
int DepthFirst<Time>::next_position(const Level& level) {
  return level.end == End::front ? level.node.front : level.node.back - 1;
}

/// How much room the surviving children leave, as a guess at the size of their trees.
template <class Time>
double DepthFirst<Time>::room(const double* bounds, std::size_t count) const {
  const double limit = ceiling();
  double sum = 0;
  for (std::size_t i = 0; i < count; ++i) sum += limit - std::min(limit, bounds[i]);
  return sum;
}

template <class Time>
void DepthFirst<Time>::branch(ChildBounds<Time>& bounds, Level& level) {
  const std::size_t count = level.node.free_jobs().size();
  level.end = End::front;
  level.listed.clear();
  level.children.clear();
  bounds.compute(level.node, End::front, front_bounds_.data());
  const double front_room = room(front_bounds_.data(), count);
  if (front_room == 0) return;
  if (bounds.two_ended()) {
    bounds.compute(level.node, End::back, back_bounds_.data());
    const double back_room = room(back_bounds_.data(), count);
    if (back_room == 0) return;
    if (back_room < front_room) level.end = End::back;
  }
  list_children(level, (level.end == End::front ? front_bounds_ : back_bounds_).data());
}

template <class Time>
void DepthFirst<Time>::list_children(Level& level, const double* bounds) {
  const double limit = ceiling();
  Child* const first = survivors_.data();
  Child* last = first;
  for (const Job job : level.node.free_jobs()) {
    *last = {*bounds, job};
    last += *bounds++ < limit ? 1 : 0;
  }
  if (!level.listed.empty()) {
    last = std::remove_if(first, last, [&](const Child& child) {
      return std::ranges::binary_search(level.listed, child.second);
    });
  }
  if (last - first > listed_children) {
    std::nth_element(first, first + listed_children, last);
    last = first + listed_children;
    for (const Child* child = first; child != last; ++child) level.listed.push_back(child->second);
    std::ranges::sort(level.listed);
  } else {
    level.listed.clear();
  }
  if (last - first > 1) std::sort(first, last, std::greater<>());
  level.children.assign(first, last);
}

template <class Time>
void DepthFirst<Time>::place(Job job) {
  const int position = next_position(levels_[depth_]);
  const Job displaced = order_[position];
  std::swap(order_[position], order_[position_of_[job]]);
  std::swap(position_of_[job], position_of_[displaced]);
}

template <class Time>
void DepthFirst<Time>::descend(Job job) {
  const Level& level = levels_[depth_];
  Level& next = levels_[++depth_];
  next.rows.resize(2 * times_->stride);
  Time* row = next.rows.data();
  Time* remaining = row + times_->stride;
  extend_end(*times_, level.node, level.end, job, row);
  next.node = level.node;
  next.node.remaining = remaining;
  const Time* work = times_->work(job);
  for (int k = 0; k < times_->machines; ++k) remaining[k] = level.node.remaining[k] - work[k];
  if (level.end == End::front) {
    ++next.node.front;
    next.node.head = row;
    next.node.flowtime += row[times_->machines - 1];
  } else {
    --next.node.back;
    next.node.tail = row;
  }
}

template class DepthFirst<std::uint16_t>;
template class DepthFirst<std::uint32_t>;
template class DepthFirst<double>;

}  // namespace flowlab::permutation

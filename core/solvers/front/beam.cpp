#include "flowlab/solvers/front/beam.hpp"

#include <algorithm>
#include <bit>
#include <utility>
#include "flowlab/solvers/front/tuning.hpp"

namespace flowlab::front {
namespace {

std::uint64_t job_hash(std::uint64_t number) {
  number = (number + 1) * 0x9e3779b97f4a7c15;
  return (number ^ (number >> 29)) * 0xbf58476d1ce4e5b9;
}

std::vector<float> float_factors(const Instance& instance, const Curve& curve) {
  const int positions = instance.jobs * instance.problem.sublots;
  std::vector<float> factors(static_cast<std::size_t>(positions) * instance.machines);
  for (int k = 0; k < instance.machines; ++k) {
    double load = 0;
    for (Job job = 0; job < instance.jobs; ++job) load += instance.time(job, k);
    for (int r = 0; r < positions; ++r)
      factors[r * instance.machines + k] = curve.factor(r + 1, k, load * r / positions);
  }
  return factors;
}

}  // namespace

JobColumns::JobColumns(const Instance& instance)
    : model(instance),
      stride((instance.jobs + 15) / 16 * 16),
      work(instance.machines * stride),
      setups(instance.setups.empty() ? 0 : (instance.jobs + 1) * work.size()),
      releases(stride),
      due_dates(stride),
      weights(stride) {
  const Problem& problem = instance.problem;
  for (Job job = 0; job < instance.jobs; ++job) {
    for (int k = 0; k < instance.machines; ++k)
      work[k * stride + job] = instance.time(job, k) / problem.sublots;
    releases[job] = instance.release(job);
    if (uses_due_dates(problem.objective)) due_dates[job] = instance.due_dates[job];
    if (problem.objective != Objective::makespan)
      weights[job] = uses_weights(problem.objective) ? instance.weight(job) : 1;
  }
  for (std::size_t row = 0; row * stride < setups.size(); ++row) {
    const int previous = static_cast<int>(row) / instance.machines;
    const int k = static_cast<int>(row) % instance.machines;
    for (Job job = 0; job < instance.jobs; ++job) {
      setups[row * stride + job] =
          instance.setups(k, previous < instance.jobs ? previous : job, job);
    }
  }
  if (problem.learning.is_none() && problem.sublots == 1 && setups.empty()) return;
  factors = float_factors(instance, problem.learning);
  setup_factors = float_factors(instance, problem.setup_learning);
}

double Beam::node_nanoseconds() const {
  const Instance& instance = columns_.model;
  const double per_operation = columns_.factors.empty() ? 1 : 2 * instance.problem.sublots;
  return 250 + per_operation * instance.machines * (1.5 + 0.05 * instance.jobs);
}

std::size_t Beam::width_for(double nanoseconds, double bytes) const {
  const Instance& instance = columns_.model;
  const double each = 10.0 * instance.jobs + 8.0 * instance.machines + 150;
  return std::max(1.0, std::min({nanoseconds / instance.jobs / node_nanoseconds(), bytes / each,
                                 tuning::widest}));
}

Sequence Beam::run(Pace& pace, const Guide& guide, std::size_t width) {
  const int jobs = columns_.model.jobs;
  level_ = {
      std::vector<float>(columns_.model.machines), std::vector<std::uint8_t>(jobs, 1), {0}, {0}};
  level_.waiting.resize(stride());
  links_.assign(1, {{0, jobs}});
  while (std::ssize(links_) <= jobs) {
    if (!collect_children(pace, guide, width) || !adopt_children(pace, width)) return {};
  }
  Sequence order(jobs);
  for (std::size_t length = jobs, index = 0; length > 0; index = links_[length--][index].parent) {
    order[length - 1] = links_[length][index].job;
  }
  return order;
}

Node Beam::node(std::size_t index) const {
  return {&level_.free[index * columns_.model.machines], &level_.waiting[index * stride()],
          level_.costs[index], static_cast<int>(links_.size()) - 1, links_.back()[index].job};
}

bool Beam::collect_children(Pace& pace, const Guide& guide, std::size_t width) {
  float* scratch = scratch_.reserve(16 * columns_.model.machines);
  // Some will turn out to be twins.
  const std::size_t kept = width + width / 2;
  float limit = INFINITY;
  const auto trim = [&] {
    std::ranges::nth_element(children_, children_.begin() + kept, std::less());
    limit = children_[kept].rank;
    children_.resize(kept);
  };
  children_.clear();
  const double each = node_nanoseconds() / 2;
  for (std::uint32_t parent = 0; parent < level_.costs.size(); ++parent) {
    kernels_.expand(columns_, guide, node(parent), parent, limit, scratch, children_);
    if (children_.size() > 2 * kept) trim();
    if (!pace.spend(each)) return false;
  }
  if (children_.size() > kept) trim();
  std::ranges::sort(children_, std::less());
  return !children_.empty();
}

/// Of twins, which have placed the same jobs and the same one last, only the best stays.
bool Beam::adopt_children(Pace& pace, std::size_t width) {
  const std::size_t machines = columns_.model.machines;
  const std::size_t most = std::min(width, children_.size());
  next_.free.resize(most * machines);
  next_.waiting.resize(most * stride());
  next_.costs.clear();
  next_.hashes.clear();
  seen_.assign(std::bit_ceil(4 * most), 0);
  std::vector<Link> links;
  links.reserve(most);
  const double each = node_nanoseconds() / 2;
  for (const Child& child : children_) {
    const std::uint64_t hash = level_.hashes[child.parent] + job_hash(child.job);
    const std::uint64_t twin = job_hash(hash + child.job) | 1;
    if (std::exchange(seen_[(twin >> 32) & (seen_.size() - 1)], twin) == twin) continue;
    const Node parent = node(child.parent);
    std::uint8_t* waiting = &next_.waiting[links.size() * stride()];
    std::copy_n(parent.waiting, stride(), waiting);
    waiting[child.job] = 0;
    next_.costs.push_back(
        kernels_.append(columns_, parent, child.job, &next_.free[links.size() * machines]));
    next_.hashes.push_back(hash);
    links.push_back({child.parent, child.job});
    if (!pace.spend(each)) return false;
    if (links.size() == most) break;
  }
  links_.push_back(std::move(links));
  std::swap(level_, next_);
  return true;
}

}  // namespace flowlab::front

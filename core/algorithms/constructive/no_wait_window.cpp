#include <algorithm>
#include <limits>
#include <vector>

#include "flowlab/algorithms/constructive/window.hpp"
#include "flowlab/kernels/no_wait/arc_costs.hpp"

namespace flowlab {
namespace {

/// The bound is the shortest path through the rest of the window on which a job may come again,
/// though not at once. Few windows but the best survive it.
class NoWaitWindow final : public Window {
 public:
  explicit NoWaitWindow(const Instance& instance) : arcs_(instance), row_(instance.jobs) {}

  void open(SequenceView placed, SequenceView waiting, int width) override {
    waiting_ = waiting;
    offset_ = static_cast<int>(placed.size());
    length_ = offset_ + width;
    previous_.assign(width + 1, placed.empty() ? 0 : placed.back());
    spent_.assign(width + 1, 0);
    to_go_.assign(width, std::vector<double>(waiting.size()));
    for (std::size_t i = 0; i < waiting.size(); ++i) {
      to_go_.back()[i] = arcs_.closing(waiting[i], length_);
    }
    std::vector<double> paths(waiting.size());
    for (int depth = width - 1; depth > 0; --depth) {
      for (std::size_t i = 0; i < waiting.size(); ++i) {
        paths_from(waiting[i], depth, 0, paths);
        paths[i] = std::numeric_limits<double>::infinity();
        to_go_[depth - 1][i] = std::ranges::min(paths);
      }
    }
  }

  void bound_each(int depth, std::span<double> bounds) override {
    paths_from(previous_[depth], depth, spent_[depth], bounds);
  }

  void fill(int depth, Job job) override {
    spent_[depth + 1] = spent_[depth] + arcs_.cost(previous_[depth], job, offset_ + depth, length_);
    previous_[depth + 1] = job;
  }

 private:
  void paths_from(Job previous, int depth, double spent, std::span<double> paths) {
    const int position = offset_ + depth;
    if (!arcs_.separable()) {
      for (std::size_t i = 0; i < paths.size(); ++i) {
        paths[i] = spent + arcs_.cost(previous, waiting_[i], position, length_) + to_go_[depth][i];
      }
      return;
    }
    // The vectorised row is weighted for the complete order.
    arcs_.costs_from(previous, position, row_);
    const double scale = arcs_.weight(position, length_) / arcs_.weight(position, arcs_.jobs());
    for (std::size_t i = 0; i < paths.size(); ++i) {
      paths[i] = spent + scale * row_[waiting_[i]] + to_go_[depth][i];
    }
  }

  ArcCosts arcs_;
  std::vector<double> row_;
  SequenceView waiting_;
  int offset_ = 0;
  int length_ = 0;
  /// By depth: the job before that position, and the cost up to it.
  Sequence previous_;
  std::vector<double> spent_;
  /// [depth][waiting job]
  std::vector<std::vector<double>> to_go_;
};

}  // namespace

std::unique_ptr<Window> make_no_wait_window(const Instance& instance) {
  return std::make_unique<NoWaitWindow>(instance);
}

}  // namespace flowlab

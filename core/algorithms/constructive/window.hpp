#pragma once

#include <memory>
#include <span>

#include "flowlab/model/instance.hpp"
#include "flowlab/model/sequence.hpp"

namespace flowlab {

/// Scores the few positions that follow the jobs placed so far. A filled window's score is the
/// objective of the placed jobs and the window together, less a constant.
class Window {
 public:
  virtual ~Window() = default;

  /// Begins a window of `width` positions, to be filled from `waiting`.
  virtual void open(SequenceView placed, SequenceView waiting, int width) = 0;

  /// With the positions before `depth` filled: for each waiting job at `depth`, a lower bound on
  /// the window's score, which at the last position is the score itself.
  virtual void bound_each(int depth, std::span<double> bounds) = 0;

  virtual void fill(int depth, Job job) = 0;
};

/// Each of these two covers what the kernel of its name does.
std::unique_ptr<Window> make_no_wait_window(const Instance& instance);
std::unique_ptr<Window> make_front_window(const Instance& instance);

/// The fastest window that covers the instance's model.
std::unique_ptr<Window> make_window(const Instance& instance);

}  // namespace flowlab

#pragma once

#include "flowlab/kernels/permutation/shop_times.hpp"

namespace flowlab::permutation {

/// A block is this many jobs with consecutive numbers, from a multiple of it.
inline constexpr int block_jobs = 32;

/// Setups as a block's lanes read them, with no gather: for each neighbour and machine, those from
/// the neighbour into the block's jobs and then those back. The neighbour past the last job stands
/// for both ends of the order.
class BlockSetups {
 public:
  static constexpr std::size_t machine_bytes = std::size_t{2} * block_jobs;

  /// The setups must be bytes.
  explicit BlockSetups(const Instance& instance);

  const std::uint8_t* beside(Job job, Job neighbour) const {
    return &bytes_[index(job, neighbour)];
  }

 private:
  std::size_t index(Job job, Job neighbour) const {
    return (job / block_jobs * neighbours_ + neighbour) * machines_ * machine_bytes +
           job % block_jobs;
  }

  std::size_t neighbours_;
  std::size_t machines_;
  std::vector<std::uint8_t> bytes_;
};

/// The wide kernel for shops with setups and no sublots. As in JobLanes, but lane l moves the job
/// `first` + l, and its own slot gets the highest value there is.
template <class Time>
struct BlockLanes {
  int lanes;
  /// `first` is a multiple of `lanes`. `position_of` is by job, and negative for one that is not in
  /// the order. Per machine, `scratch` holds order.size() + 4 vectors and order.size() + 1 times.
  void (*scan)(const ShopTimes<Time>&, const BlockSetups&, SequenceView order,
               const int* position_of, Job first, Time* scratch, Time* makespans, Time* lowest);
};

/// For the instruction set in use.
ByTime<BlockLanes> block_lanes();

}  // namespace flowlab::permutation

#include "flowlab/solvers/permutation/beam/columns.hpp"

namespace flowlab::permutation {
namespace {

template <class Entry>
void copy_columns(const std::vector<Entry>& rows, std::size_t row_size, SequenceView jobs,
                  int threads, std::vector<Entry>& result) {
  const std::size_t count = rows.size() / row_size;
  const std::size_t size = BeamTables::padded(jobs.size());
  result.resize(count * size);
#pragma omp parallel for num_threads(threads) if (result.size() > 100'000)
  for (std::size_t row = 0; row < count; ++row) {
    const Entry* from = &rows[row * row_size];
    Entry* to = &result[row * size];
    for (const Job job : jobs) *to++ = from[job];
  }
}

}  // namespace

Columns::Columns(const BeamTables& tables) : tables_(&tables) { keep_all(); }

void Columns::keep_all() { jobs_ = identity_sequence(tables_->jobs); }

void Columns::keep(std::span<const std::uint64_t> free, int threads) {
  std::erase_if(jobs_, [&](Job job) { return (free[job / 64] >> job % 64 & 1) == 0; });
  const std::size_t row_size = tables_->padded_jobs;
  copy_columns(tables_->front.work, row_size, jobs_, threads, front_.work);
  copy_columns(tables_->back.work, row_size, jobs_, threads, back_.work);
  copy_columns(tables_->front.setups, row_size, jobs_, threads, front_.setups);
  copy_columns(tables_->back.setups, row_size, jobs_, threads, back_.setups);
}

double Columns::keeping_nanoseconds() const {
  const double rows = tables_->machines * (tables_->has_setups ? tables_->jobs + 2.0 : 1);
  return 500 + 1.5 * rows * static_cast<double>(size());
}

}  // namespace flowlab::permutation

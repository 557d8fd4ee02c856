#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include <fmt/ranges.h>
#include "flowlab/algorithms/parts/start.hpp"
#include "flowlab/model/words.hpp"
#include "runner/experiment/design_limits.hpp"
#include "runner/experiment/identity.hpp"
#include "runner/experiment/parsing/ablation.hpp"
#include "runner/experiment/parsing/algorithm_block.hpp"
#include "runner/experiment/parsing/combinations.hpp"
#include "runner/experiment/parsing/external_command.hpp"
#include "runner/experiment/parsing/ranges.hpp"
#include "runner/experiment/parsing/sections.hpp"

namespace flowlab {
namespace {

/// One combination of a block under one budget, with defaults filled in.
struct Candidate {
  const Settings* given = nullptr;
  Parameters parameters;
  Budget budget;
  /// Its place in Experiment::treatments, once an instance has taken it.
  std::optional<std::uint32_t> index;
};

/// The settings of a block with ranges share one code, which holds each file that a list may name.
Treatment with_every_choice(const AlgorithmBlock& block, Treatment treatment) {
  if (!block.space) return treatment;
  for (const Dimension& own : block.space->dimensions) {
    for (const std::string& choice : own.choices) {
      Settings settings = treatment.parameters;
      settings[own.name] = choice;
      const auto words = treatment_of(block.shared, settings, treatment.budget).command->argv;
      treatment.command->argv.insert(treatment.command->argv.end(), words.begin() + 1, words.end());
    }
  }
  return treatment;
}

class LineupBuilder {
 public:
  LineupBuilder(const std::vector<AlgorithmBlock>& blocks, Experiment& experiment)
      : blocks_(blocks), experiment_(experiment) {}

  /// The index of the instance's lineup.
  std::size_t lineup_for(const InstanceEntry& entry) {
    const auto [known, is_new] = lineups_by_shape_.try_emplace(shape_text(entry.shape) + entry.set);
    if (!is_new) return known->second;
    Lineup lineup;
    for (const auto& block : blocks_) add_block(block, entry, lineup);
    const auto [shared, is_distinct] = distinct_.emplace(lineup, experiment_.lineups.size());
    if (is_distinct) {
      auto& slots = experiment_.lineups.emplace_back();
      for (const auto& [treatment, replicates] : lineup) slots.push_back({treatment, replicates});
    }
    return known->second = shared->second;
  }

  /// A label that only repeats others is left out, which falsifies no figure.
  void check_overlaps() const {
    for (const auto& [block, candidate] : overlaps_) {
      if (std::ranges::count(experiment_.treatments, block->shared.label, &Treatment::label) > 0)
        refuse_overlap(*block, *candidate);
      experiment_.warnings.push_back(block->node->located(
          fmt::format("runs that '{0}' and '{1}' share are made once, and labelled '{1}'",
                      block->shared.label, label_of(*candidate))));
    }
  }

  void warn_of_idle_parts() const {
    for (const auto& block : blocks_) {
      for (const auto& exclusion : block.exclusions) {
        if (used_.contains(&exclusion.table())) continue;
        experiment_.warnings.push_back(exclusion.table().located("this excludes no run"));
      }
      if (used_.contains(block.node)) continue;
      experiment_.warnings.push_back(block.node->located("every run of this block is excluded"));
    }
  }

 private:
  /// Replicates by treatment.
  using Lineup = std::map<std::uint32_t, std::uint32_t>;

  void add_block(const AlgorithmBlock& block, const InstanceEntry& entry, Lineup& lineup) {
    std::vector<const Exclusion*> exclusions;
    for (const auto& exclusion : block.exclusions) {
      if (exclusion.covers(entry)) exclusions.push_back(&exclusion);
    }
    for (auto& candidate : candidates(block, entry.shape)) {
      bool excluded = false;
      for (const Exclusion* exclusion : exclusions) {
        if (!exclusion->covers(values(block, candidate), candidate.budget)) continue;
        used_.insert(&exclusion->table());
        excluded = true;
      }
      if (excluded) continue;
      check_pairing(block, candidate, entry);
      if (!candidate.index) candidate.index = add_treatment(block, candidate);
      if (label_of(candidate) != block.shared.label) {
        if (!lineup.contains(*candidate.index)) refuse_overlap(block, candidate);
        overlaps_.emplace(&block, &candidate);
      }
      note_ablated(block, entry.shape, *candidate.index, experiment_);
      auto& replicates = lineup[*candidate.index];
      replicates = std::max(replicates, block.replicates);
    }
  }

  /// Shapes that agree on every default share their candidates.
  std::vector<Candidate>& candidates(const AlgorithmBlock& block, const Shape& shape) {
    std::vector<double> defaults;
    for (const auto& spec : block.specs) {
      if (spec.default_by_size && !block.node->find(spec.name)) {
        defaults.push_back(spec.default_by_size(shape));
      }
    }
    auto& found = candidates_[{&block, defaults}];
    if (!found.empty()) return found;
    candidate_count_ += block.combinations.size() * block.budgets.size();
    check_treatment_count(*block.node, candidate_count_);
    for (const auto& given : block.combinations) {
      const auto filled =
          block.shared.algorithm ? Parameters(block.specs, given, shape) : Parameters();
      for (const auto& budget : block.budgets) found.push_back({&given, filled, budget});
    }
    return found;
  }

  static const Settings& values(const AlgorithmBlock& block, const Candidate& candidate) {
    return block.shared.algorithm ? candidate.parameters.values() : *candidate.given;
  }

  static void check_pairing(const AlgorithmBlock& block, const Candidate& candidate,
                            const InstanceEntry& entry) {
    if (const auto reason = start_refusal(block.shared.start, entry.shape)) {
      block.node->require("start").fail(fmt::format("{} ({})", *reason, entry.name));
    }
    const Algorithm* algorithm = block.shared.algorithm;
    if (!algorithm || !algorithm->refusal) return;
    if (const auto reason = algorithm->refusal(entry.shape, candidate.parameters)) {
      block.node->require("name").fail(
          fmt::format("{} cannot solve {}: {} (`exclude` can leave out sizes, sets and problems)",
                      algorithm->name, entry.name, *reason));
    }
  }

  std::uint32_t add_treatment(const AlgorithmBlock& block, const Candidate& candidate) {
    used_.insert(block.node);
    Treatment treatment = treatment_of(block.shared, values(block, candidate), candidate.budget);
    if (treatment.command) {
      treatment.made_of = block.node->blame([&] {
        return commands_.code_of(with_every_choice(block, treatment), block.dependencies);
      });
    }
    const auto [known, is_new] = indices_.emplace(treatment.key, experiment_.treatments.size());
    if (is_new) experiment_.treatments.push_back(std::move(treatment));
    return known->second;
  }

  [[noreturn]] void refuse_overlap(const AlgorithmBlock& block, const Candidate& candidate) const {
    std::string setting = block.shared.name;
    for (const auto& [name, value] : *candidate.given)
      setting += fmt::format(" {}={}", name, value);
    block.node->fail(fmt::format(
        "'{0}' and '{1}' both ask for {2}. A run has one label, so '{0}' would be judged without "
        "it: give the blocks the same label, or leave that setting out of one",
        block.shared.label, label_of(candidate), setting));
  }

  const std::string& label_of(const Candidate& candidate) const {
    return experiment_.treatments[candidate.index.value_or(0)].label;
  }

  const std::vector<AlgorithmBlock>& blocks_;
  Experiment& experiment_;
  std::map<std::pair<const AlgorithmBlock*, std::vector<double>>, std::vector<Candidate>>
      candidates_;
  std::size_t candidate_count_ = 0;
  CommandCodes commands_;
  std::unordered_map<std::uint64_t, std::uint32_t> indices_;
  std::unordered_map<std::string, std::size_t> lineups_by_shape_;
  std::map<Lineup, std::size_t> distinct_;
  /// The blocks that gave a run, and the exclusions that removed one.
  std::set<const Node*> used_;
  /// Each block's first setting that has the label of another.
  std::map<const AlgorithmBlock*, const Candidate*> overlaps_;
};

}  // namespace

Treatment treatment_of(Treatment shared, const Settings& values, const Budget& budget) {
  Treatment treatment = std::move(shared);
  treatment.parameters = values;
  treatment.budget = budget;
  for (const auto& [name, value] : treatment.default_arguments) {
    // A report shows parameters, and must show no path.
    if (is_taken_name(name) || value.empty() || value.find('/') != std::string::npos) continue;
    const auto number = parse_number(value);
    treatment.parameters.emplace(name, number ? number_text(*number) : value);
  }
  if (treatment.command) fill_in_parameters(*treatment.command, treatment.parameters);
  treatment.key = treatment_key(treatment);
  return treatment;
}

std::string shape_text(const Shape& shape) {
  return fmt::format("{} {} {} {} {} {} {} {} ", shape.jobs, shape.machines, shape.has_setups,
                     shape.has_due_date, shape.has_release_dates, shape.has_free_lines,
                     fmt::join(shape.parallel, "/"), problem_key(0, shape.problem));
}

void build_lineups(const Node& root, const std::filesystem::path& folder, Experiment& experiment) {
  auto blocks = read_algorithm_blocks(root, folder, experiment);
  settle_spaces(blocks, experiment);
  const Node& cause = root.require("algorithms");
  LineupBuilder builder(blocks, experiment);
  std::uint64_t runs = 0;
  for (auto& entry : experiment.instances) {
    entry.lineup = builder.lineup_for(entry);
    for (const auto& slot : experiment.lineups[entry.lineup]) runs += slot.replicates;
    if (runs > limits::design_runs) {
      cause.fail(fmt::format("the design has more than {} runs: split it, and merge the results",
                             limits::design_runs));
    }
  }
  if (runs == 0) cause.fail("every run is excluded");
  builder.check_overlaps();
  builder.warn_of_idle_parts();
}

}  // namespace flowlab

#include "flowlab/instances/generator.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "flowlab/instances/key.hpp"
#include "tests/support/refusals.hpp"

namespace flowlab {
namespace {

constexpr const char* setup_learning_recipe =
    "processing=30,50;setups=10,20;first_setups=true;setup_learning_a=-0.4,0;"
    "setup_learning_floor=0.7";
constexpr const char* due_date_recipe =
    "resource_cost=1,20;learning_a=-0.322;tardiness=5,9;lines=3";

Instance drawn(std::string_view recipe, int jobs = 40, int machines = 10, int index = 1) {
  return generate_instance(parse_recipe(recipe), jobs, machines, index);
}

template <class Values>
std::pair<double, double> extremes(const Values& values) {
  return {*std::ranges::min_element(values), *std::ranges::max_element(values)};
}

TEST(Generator, DrawsTheSetupLearningPapersInstances) {
  const Instance instance = drawn(setup_learning_recipe);
  validate(instance);
  EXPECT_EQ(extremes(instance.processing), std::pair(30.0, 50.0));
  EXPECT_EQ(extremes(instance.setups.bytes()), std::pair(10.0, 20.0));
  const Curve::Values& curve = instance.problem.setup_learning.values();
  EXPECT_EQ(std::set(curve.at("a").begin(), curve.at("a").end()).size(), 10U);
  EXPECT_GE(extremes(curve.at("a")).first, -0.4);
  EXPECT_LE(extremes(curve.at("a")).second, 0);
  EXPECT_EQ(curve.at("floor"), std::vector{0.7});
  EXPECT_EQ(generated_shape(parse_recipe(setup_learning_recipe), 40, 10, 1).problem,
            instance.problem);
}

TEST(Generator, DrawsTheLotStreamingPapersInstances) {
  const Instance instance =
      drawn("processing=1,50;setups=1,50;learning_a=-0.3;learning_floor=0.7;sublots=5");
  EXPECT_EQ(instance.problem.learning.text(), "power:a=-0.3,floor=0.7");
  EXPECT_EQ(instance.problem.sublots, 5);
  EXPECT_EQ(std::ranges::count(instance.setups.bytes(), 0), 40 * 10);
  EXPECT_EQ(instance.setups(9, 39, 39), 0);
}

TEST(Generator, DrawsDueDateInstances) {
  const Instance instance = drawn(due_date_recipe, 100, 2);
  validate(instance);
  const DueDateCosts& costs = instance.due_date.value();
  EXPECT_EQ(instance.problem.objective, Objective::due_date_cost);
  EXPECT_EQ(extremes(costs.resource_cost), std::pair(1.0, 20.0));
  EXPECT_EQ(std::pair(costs.earliness, costs.lines), std::pair(4.0, 3));
  EXPECT_TRUE(costs.tardiness > 5 && costs.tardiness < 9);
}

TEST(Generator, SeedSizeAndIndexEachGiveAnotherStream) {
  std::set<std::vector<double>> starts;
  for (Instance instance :
       {drawn("seed=1"), drawn("seed=2"), drawn("seed=1", 41), drawn("seed=1", 40, 11),
        drawn("seed=1", 10, 40), drawn("seed=1", 40, 10, 2)}) {
    instance.processing.resize(10);
    EXPECT_TRUE(starts.insert(instance.processing).second);
  }
}

TEST(Generator, AddingAPartChangesNoOther) {
  const Instance with_first = drawn("setups=1,99;first_setups=true;name=other");
  EXPECT_EQ(with_first.name, "other_40x10_1");
  EXPECT_EQ(with_first.processing, drawn("seed=1").processing);
  EXPECT_EQ(with_first.setups(9, 39, 38), drawn("setups=1,99").setups(9, 39, 38));
}

// Resuming an experiment draws its instances again, so they must stay as they are.
TEST(Generator, NeverChanges) {
  const Instance instance = drawn(setup_learning_recipe, 5, 3, 2);
  EXPECT_EQ(instance_key(instance), 0xb9befd8de733ca42U);
  EXPECT_EQ(instance.problem.setup_learning.text(), "power:a=-0.2747/-0.1014/-0.1068,floor=0.7");
  EXPECT_EQ(instance_key(drawn(due_date_recipe, 5, 2)), 0x6bd3c2fede5f4137U);
}

TEST(Generator, DrawsDueDatesWeightsAndReleaseDatesBesideTheSameTimes) {
  const Instance instance =
      drawn("tardiness_factor=0.4;due_date_range=0.6;weights=1,9;release_dates=0,50", 3000, 1);
  EXPECT_EQ(instance.processing, drawn("seed=1", 3000, 1).processing);
  const double load = std::accumulate(instance.processing.begin(), instance.processing.end(), 0.0);
  EXPECT_NEAR(extremes(instance.due_dates).first / load, 0.301, 0.001);
  EXPECT_NEAR(extremes(instance.due_dates).second / load, 0.899, 0.001);
  EXPECT_EQ(extremes(instance.weights), std::pair(1.0, 9.0));
  EXPECT_EQ(extremes(instance.release_dates), std::pair(0.0, 50.0));
  // Three jobs of 5 on each of four machines need 30.
  EXPECT_EQ(drawn("processing=5;tardiness_factor=0.2;due_date_range=0", 3, 4).due_dates[2], 24);
  EXPECT_GE(extremes(drawn("tardiness_factor=0.9;due_date_range=2").due_dates).first, 0);
  EXPECT_REFUSED(drawn("tardiness_factor=0.2"), "needs due_date_range");
}

TEST(Recipe, ReadsBackItsText) {
  for (const char* text : {setup_learning_recipe, due_date_recipe, "seed=18446744073709551615"}) {
    EXPECT_EQ(parse_recipe(recipe_text(parse_recipe(text))), parse_recipe(text));
  }
}

TEST(Recipe, RefusesWhatCannotBeDrawn) {
  EXPECT_REFUSED(drawn("procesing=1,9"), "did you mean 'processing'");
  EXPECT_REFUSED(drawn("processing=9,1"), "[low, high]");
  EXPECT_REFUSED(drawn("processing=1,2,3"), "[low, high]");
  EXPECT_REFUSED(drawn("processing=0.5,9"), "whole");
  EXPECT_REFUSED(drawn("setups=-1,9"), "from 0");
  EXPECT_REFUSED(drawn("seed=-1"), "whole number");
  EXPECT_REFUSED(drawn("first_setups=true"), "needs setups");
  EXPECT_REFUSED(drawn("lines=2"), "needs resource_cost");
  EXPECT_REFUSED(drawn(due_date_recipe, 10, 3), "two machines");
  EXPECT_REFUSED(drawn("setups=1,9", 100'000, 100), "setup times");
}

}  // namespace
}  // namespace flowlab

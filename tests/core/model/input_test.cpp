#include <gtest/gtest.h>

#include <cmath>

#include "flowlab/model/instance.hpp"
#include "flowlab/model/sequence.hpp"
#include "flowlab/model/words.hpp"
#include "flowlab/search/random.hpp"
#include "tests/support/refusals.hpp"

namespace flowlab {
namespace {

TEST(Curve, LearnForgetFallsAndRisesAgain) {
  const Curve curve = Curve::parse("learn-forget");
  EXPECT_NEAR(curve.factor(1, 0), 0.99970, 5e-6);
  EXPECT_NEAR(curve.factor(10, 0), 0.84941, 5e-6);
  EXPECT_NEAR(curve.factor(100, 0), 0.45251, 5e-6);
  EXPECT_NEAR(curve.factor(500, 0), 0.68738, 5e-6);
}

TEST(Curve, EachDoublingMultipliesByTheRateDownToTheFloor) {
  const Curve curve = Curve::parse(" Power : Rate = 0.8 , floor=0.6 ");
  EXPECT_EQ(curve.factor(1, 0), 1);
  EXPECT_DOUBLE_EQ(curve.factor(2, 0), 0.8);
  EXPECT_DOUBLE_EQ(curve.factor(4, 0), 0.64);
  EXPECT_EQ(curve.factor(8, 0), 0.6);
}

TEST(Curve, TheTableHoldsEachMachinesFactors) {
  const FactorTable table(Curve::parse("power:a=-1/-2"), 4, 2);
  EXPECT_EQ(table(3, 0), 0.25);
  EXPECT_EQ(table(3, 1), 0.0625);
  EXPECT_EQ(FactorTable(Curve::parse("power:a=-1"), 4, 3)(1, 2), 0.5);
  EXPECT_EQ(FactorTable({}, 4, 3)(3, 2), 1);
}

TEST(Curve, ItsTextIsCanonicalAndReadsBack) {
  EXPECT_EQ(Curve::parse("power:floor=0,rate=0.80").text(), "power:rate=0.8");
  EXPECT_EQ(Curve::parse("learn-forget:mu=8").text(), "learn-forget");
  Random random(1);
  for (int round = 0; round < 200; ++round) {
    const Curve curve("power",
                      {{"a", {-random.unit(), -random.unit()}}, {"floor", {random.unit()}}});
    EXPECT_EQ(Curve::parse(curve.text()), curve) << curve.text();
  }
}

TEST(Curve, RefusesWhatIsImpossible) {
  EXPECT_REFUSED(Curve::parse("powr:a=-1"), "did you mean 'power'");
  EXPECT_REFUSED(Curve::parse("power"), "either a or rate");
  EXPECT_REFUSED(Curve::parse("power:a=-1,rate=0.5"), "either a or rate");
  EXPECT_REFUSED(Curve::parse("power:rate=80"), "rate must be from");
  EXPECT_REFUSED(Curve::parse("power:a=nan"), "not a number");
  EXPECT_REFUSED(Curve::parse("power:a=-1,a=-2"), "twice");
  EXPECT_REFUSED(Curve::parse("power:a=-1/-2,floor=0/0/0"), "2 values");
  EXPECT_REFUSED(Curve::parse("learn-forget:gamma=2"), "gamma must be from");
  EXPECT_REFUSED(Curve::parse("none:a=1"), "unknown parameter");
}

TEST(Words, NumbersAreWholeTextsAndFinite) {
  EXPECT_EQ(parse_number(" +1.5e2 "), 150);
  for (const char* text : {"", "1x", "1,5", "inf", "nan", "1e999", "+-1", "0x10", "1 2"}) {
    EXPECT_FALSE(parse_number(text)) << text;
  }
}

TEST(Words, ANumbersTextIsShortAndReadsBack) {
  EXPECT_EQ(number_text(1e12), "1000000000000");
  EXPECT_EQ(number_text(0.1), "0.1");
  for (const double value : {1.0 / 3, -2.5e-300, 1e300, 0x1p53}) {
    EXPECT_EQ(parse_number(number_text(value)), value);
  }
}

TEST(Words, SplitsTrimsJoinsAndLowers) {
  EXPECT_EQ(split(" a, ,b c", ','), (std::vector<std::string_view>{"a", "", "b c"}));
  EXPECT_EQ(joined({"", "a", "b"}, "+"), "+a+b");
  EXPECT_EQ(lowered("ÄB-1"), "Äb-1");
}

TEST(Sequence, UsersCountFromOne) {
  EXPECT_EQ(parse_sequence("2, 3\t1\n", 3), (Sequence{1, 2, 0}));
  EXPECT_EQ(sequence_text(Sequence{1, 2, 0}, ','), "2,3,1");
}

TEST(Sequence, OnlyAPermutationIsTaken) {
  EXPECT_REFUSED(parse_sequence("0,1,2", 3), "'0'");
  EXPECT_REFUSED(parse_sequence("1,2.5,3", 3), "'2.5'");
  EXPECT_REFUSED(parse_sequence("1,2,2", 3), "job 2 twice");
  EXPECT_REFUSED(parse_sequence("1,3", 3), "job 2 is missing");
  EXPECT_TRUE(is_permutation(Sequence{2, 0, 1}, 3));
  for (const Sequence& order : {Sequence{0, 1}, {0, 1, 1}, {0, 1, 3}, {-1, 0, 1}}) {
    EXPECT_FALSE(is_permutation(order, 3));
  }
}

TEST(Sequence, RoundingIsNoImprovement) {
  EXPECT_FALSE(improves(0.3, 0.1 + 0.2));
  EXPECT_TRUE(improves(1e9 - 1, 1e9));
}

TEST(Problem, EachOptionReadsBackItsText) {
  const Problem problem{Shop::no_wait,
                        Objective::flowtime,
                        Curve::parse("learn-forget:mu=3"),
                        Curve::parse("power:a=-0.6/-0.7"),
                        3,
                        true};
  Problem copy;
  for (const auto& name : problem_option_names()) {
    set_problem_option(copy, name, problem_option(problem, name));
  }
  EXPECT_EQ(copy, problem);
  EXPECT_REFUSED(set_problem_option(copy, "shop", "nowait"), "did you mean 'no-wait'");
  EXPECT_REFUSED(set_problem_option(copy, "sublots", "2.5"), "whole number");
}

TEST(SetupTimes, WidenWithoutLosingAValue) {
  SetupTimes setups(2, 2);
  setups.set(1, 0, 1, 255);
  EXPECT_TRUE(setups.wide().empty());
  setups.set(0, 1, 0, 255.5);
  EXPECT_EQ(setups(1, 0, 1), 255);
  EXPECT_EQ(setups(0, 1, 0), 255.5);
  EXPECT_EQ(setups.largest(), 255.5);
  EXPECT_EQ(SetupTimes()(1, 0, 1), 0);
}

TEST(Validation, RefusesSizesPastTheLimits) {
  EXPECT_REFUSED(validate(Shape{0, 5}), "number of jobs");
  EXPECT_REFUSED(validate(Shape{100'001, 5}), "number of jobs");
  EXPECT_REFUSED(validate(Shape{5, 1001}), "number of machines");
  EXPECT_REFUSED(validate(Shape{100'000, 1000}), "operations");
  EXPECT_REFUSED(SetupTimes(100'000, 200), "setup times");
  EXPECT_NO_THROW(validate(Shape{1500, 20, true}));
}

TEST(Validation, RefusesAProblemThatDoesNotFit) {
  EXPECT_REFUSED(validate(Shape{5, 3, false, false, {.learning = Curve::parse("power:a=-1/-2")}}),
                 "values for 2 machines");
  const Problem due{Shop::no_wait, Objective::due_date_cost};
  EXPECT_NO_THROW(validate(Shape{5, 2, false, true, due}));
  EXPECT_REFUSED(validate(Shape{5, 2, false, false, due}), "due_date costs");
  EXPECT_REFUSED(validate(Shape{5, 3, false, true, due}), "two machines");
  EXPECT_REFUSED(validate(Shape{5, 2, true, true, due}), "without setups");
}

TEST(Validation, RefusesImpossibleTimes) {
  for (const double time : {-1.0, std::nan(""), 1e13}) {
    EXPECT_REFUSED(validate(Instance{"", 1, 1, {time}}), "a processing time");
    Instance instance{"", 1, 1, {1}, SetupTimes(1, 1)};
    instance.setups.set(0, 0, 0, time);
    EXPECT_REFUSED(validate(instance), "a setup time");
  }
  EXPECT_REFUSED(validate(Instance{"", 2, 1, {1}}), "one processing time for each");
}

}  // namespace
}  // namespace flowlab

#include "tests/core/instances/reading.hpp"

namespace flowlab::test {
namespace {

// Joining small texts in a loop costs nothing here.
// NOLINTBEGIN(performance-inefficient-string-concatenation)

constexpr const char* labelled_parts =
    "Gear: 54 7 16 | Shaft: 83 30 120 | Hub: 15 11 49 | Cap: 71 99 105";

std::string table_fixture(const std::string& name) {
  return summary(load_instance(instance_fixture(name)));
}

TEST(Tables, EachGivesTheSameTimes) {
  EXPECT_EQ(table_fixture("table_bare.csv"), parts);
  EXPECT_EQ(table_fixture("table_labels.csv"), labelled_parts);
  EXPECT_EQ(table_fixture("table_machine_rows.csv"), labelled_parts);
  EXPECT_MENTIONS(table_fixture("table_title.tsv"), labelled_parts + std::string(" ! "));
  EXPECT_EQ(table_fixture("table_due_dates.csv"), parts + std::string(" due 300 317 334 351"));
  EXPECT_EQ(table_fixture("table_semicolons.csv"),
            "Rad; groß: 1.5 1200.25 | Welle: 30 0.125 | Deckel: 7 12");
}

TEST(Tables, ComeAsSpreadsheetsAndProgramsSaveThem) {
  for (const char* text : {
           "A,5,8\nB,7,3\n",
           "Job,M1,M2,,\n\n A , 5 , 8 ,,\n,,,,\nB,7,3",
           "sep=;\n\"job\";\"saw\";\"drill\"\n\"A\";\"5,0\";\"8\"\n\"B\";\"7\";\"3\"\n",
           "Plant B, this week\nby planning\n\n,Order,Saw,Drill\n,A,5,8\n,B,7,3\n",
           "# times, in minutes\nJob|M 1|M 2\nA|5|8\nB|7|3\n",
           "job  saw  drill\nA\u00A0 5    8\nB    7    3\n",
           "saw,drill\nA,5,8\nB,7,3\n",
           "Job\\Machine,1,2\nA,5,8\nB,7,3\n",
           ",0,1\nA,5,8\nB,7,3\n",
           "Job,A,B\nM1,5,7\nM2,8,3\n",
           "Stage,A,B\nsaw,5,7\ndrill,8,3\n",
           "M1,M2,Name\n5,8,A\n7,3,B\n",
           "M1,M2,\n5,8,A\n7,3,B\n",
       }) {
    SCOPED_TRACE(text);
    EXPECT_EQ(reading(text), "A: 5 8 | B: 7 3");
  }
  EXPECT_EQ(reading("Job\tM1\n\"Cap \"\"XL\"\"\nred\"\t5\n3\" pipe\t6\n"),
            "Cap \"XL\" red: 5 | 3\" pipe: 6");
  EXPECT_EQ(reading("J1,J2,J3\n5,7,9\n8,3,4\n"), "J1: 5 8 | J2: 7 3 | J3: 9 4");
  EXPECT_EQ(reading("3,2,\n5,7,9\n8,3,4\n"), "5 8 | 7 3 | 9 4");
}

TEST(Tables, AnIdColumnNeedsAHeadingOrTheOption) {
  const std::string rows = "1,5,8\n2,7,3\n3,9,4\n4,6,6\n";
  const std::string times = "5 8 | 7 3 | 9 4 | 6 6";
  EXPECT_REFUSED(read_text(rows), "f:1: column 1 may be job numbers or times; say --id-column");
  EXPECT_REFUSED(read_text("Auftrag,Säge,Bohrer\n" + rows), "--id-column");
  EXPECT_REFUSED(read_text("1.0,5.0\n2.0,7.5\n3.0,9.0\n"), "--id-column");
  EXPECT_EQ(reading("M1,job\n5,1.0\n7,2.0\n9,3.0\n"), "5 | 7 | 9");
  EXPECT_EQ(reading(rows, "id_column=true"), times);
  EXPECT_EQ(reading("Job No.,saw,drill\n" + rows), times);
  EXPECT_EQ(reading("Zadanie,M1,M2\n" + rows), times);
  EXPECT_EQ(reading(rows, "id_column=false"), "1 5 8 | 2 7 3 | 3 9 4 | 4 6 6");
  EXPECT_EQ(reading("M1,M2,M3\n" + rows), "1 5 8 | 2 7 3 | 3 9 4 | 4 6 6");
  EXPECT_EQ(reading("ID,M1\n4711,5\n17,6\n"), "4711: 5 | 17: 6");
  EXPECT_REFUSED(read_text("5,8\n7x,3\n9,4\n"), "f:2: '7x' is not a finite number; if column 1");
}

TEST(Tables, AFirstRowThatCountsUpNeedsTheOption) {
  const std::string text = "0,1,2,3\n5,8,7,3\n9,4,6,6\n";
  EXPECT_REFUSED(read_text(text), "--header true|false");
  EXPECT_EQ(reading(text, "header=true rows=jobs"), "5 8 7 3 | 9 4 6 6");
  EXPECT_EQ(reading("J1,1,2,3,4\nJ2,5,8,7,3\n"), "J1: 1 2 3 4 | J2: 5 8 7 3");
}

TEST(Tables, BareTimesAreJobsInRowsUnlessThatIsInDoubt) {
  EXPECT_REFUSED(read_text("5,8\n7,3\n"), "say --rows jobs or --rows machines");
  EXPECT_EQ(reading("5,8\n7,3\n", "rows=machines"), "5 7 | 8 3");
  EXPECT_MENTIONS(reading("5,8,4\n7,3,9\n"), "read as 2 jobs on 3 machines; say --rows");
  EXPECT_REFUSED(read_text("0 5 1 8\n0 7 1 3\n0 9 1 4\n"), "(machine, time) pairs");
  EXPECT_REFUSED(read_text("job,machine,time\n1,1,5\n1,2,8\n2,1,7\n2,2,3\n"), "each operation");
}

TEST(Tables, NoColumnOrRowIsLeftOutInSilence) {
  EXPECT_MENTIONS(reading("saw,Qty,drill\n5,90,8\n"),
                  "5 8 ! f:1: the column 'Qty' is ignored ('90')");
  EXPECT_MENTIONS(reading("job,saw,remark\nA,5,\nB,7,rush\n"), "A: 5 | B: 7 ! f:1: the column");
  EXPECT_MENTIONS(reading("job,saw\nA,5\nB,7\nTotal,12\n"), "B: 7 ! f:4: the row 'Total'");
  EXPECT_MENTIONS(reading("job,saw\nA,5\nB,7\nRazem,12\n"), "f:4: this row is the sum");
  EXPECT_MENTIONS(reading("job,M1,M2\n,min,[h]\nA,5,8\n"),
                  "A: 5 8 ! f:2: this row is read as units");
  EXPECT_MENTIONS(reading("Machine,A,Note\nM1,5,new\nM2,8,\n"), "A: 5 8 ! f:1: the column 'Note'");
  EXPECT_REFUSED(read_text("A,B,Machine\n5,7,M1\n8,3,M2\n"), "machines must be the first");
  EXPECT_MENTIONS(reading("job,M1,M10,M2\nA,5,6,8\n"), "'M10' is out of turn");
  EXPECT_MENTIONS(reading("job,M1\nA,5\nA,6\n"), "f:3: the label 'A' is used again");
  EXPECT_MENTIONS(reading("job,M1\nSum,9\nA,5\n"), "f:2: the row 'Sum' is read as a job");
  EXPECT_MENTIONS(reading("fill,label,pack\n5,6,8\n"), "5 8 ! f:1: the column 'label'");
  EXPECT_EQ(reading("fill,label,pack\n5,6,8\n", "ignore_columns=none"), "5 6 8");
  const std::string text = "job,M1,M2,Termin\nA,5,8,90\n";
  EXPECT_REFUSED(read_text(text), "say --ignore-columns 4 or none");
  EXPECT_EQ(reading(text, "ignore_columns=termin"), "A: 5 8");
  EXPECT_EQ(reading(text, "ignore_columns=2,4"), "A: 8");
  EXPECT_EQ(reading(text, "ignore_columns=none"), "A: 5 8 90");
  EXPECT_REFUSED(read_text(text, "ignore_columns=due"), "no column 'due'");
}

TEST(Tables, ATotalIsKnownByItsNumbersAndNotByItsName) {
  const std::string times = "A: 5 8 | B: 7 3 | C: 9 4 ! f:";
  for (const char* text : {
           "Pieza,Corte,Torno,Suma\nA,5,8,13\nB,7,3,10\nC,9,4,13\n",
           "Job;Summe;M1;M2\nA;13;5;8\nB;10;7;3\nC;13;9;4\n",
           "Job,saw,drill\nA,5,8\nB,7,3\nC,9,4\nRazem,21,15\n",
           "工件,车,铣,合计\nA,5,8,13\nB,7,3,10\nC,9,4,13\n总,21,15,36\n",
           "Machine,A,B,C,Yhteensä\nM1,5,7,9,21\nM2,8,3,4,15\n",
       }) {
    EXPECT_MENTIONS(reading(text), times) << text;
    EXPECT_MENTIONS(reading(text), "it is the sum of the others");
  }
  EXPECT_MENTIONS(reading("5,8,13\n7,3,10\n9,4,13\n6,1,7\n"),
                  "5 8 | 7 3 | 9 4 | 6 1 ! f:1: column 3");
  EXPECT_MENTIONS(reading("job;a;b;Suma\nA;1,3;5,3;6,7\nB;4;5;9\n"),
                  "A: 1.3 5.3 | B: 4 5 ! f:1: the");
  EXPECT_EQ(reading("a,b,c\n5,8,13\n7,3,10\n", "ignore_columns=none"), "5 8 13 | 7 3 10");
  EXPECT_MENTIONS(reading("a,b,c\n5,8,13\n7,3,10\n9,4,13\n6,1,8\n"),
                  "sum of the others in 3 of 4 rows");
}

TEST(Tables, DueDatesAndWeightsAreReadAndReleaseDatesOnlyIfNamed) {
  const std::string rows = "\nA,5,8,90,2,4\nB,7,3,60,1,0\n";
  const std::string read = "A: 5 8 | B: 7 3 due 90 60 weights 2 1";
  for (const std::string head : {"job,saw,drill,Due date (h),Weight,Release", "job,M1,M2,d,w,r",
                                 "job,saw,drill,deadline,w_j,ready time"}) {
    EXPECT_MENTIONS(reading(head + rows), read + " ! f:1: the column");
    EXPECT_MENTIONS(reading(head + rows), "say --release-column 6");
    EXPECT_EQ(reading(head + rows, "release_column=6"), read + " release 4 0");
  }
  EXPECT_EQ(reading("job,M1,M2,Termin,Rang,Start" + rows,
                    "due_column=termin weight_column=5 release_column=Start"),
            read + " release 4 0");
  EXPECT_EQ(reading(",J1,J2\nM1,5,7\nM2,8,3\nDue,90,60\n"), "J1: 5 8 | J2: 7 3 due 90 60");
  EXPECT_EQ(reading("job;saw;due\nA;5;90,5\n"), "A: 5 due 90.5");
  EXPECT_EQ(reading("job,A,B,C,D\nX,1,2,4,8\n"), "X: 1 2 4 8");
  EXPECT_MENTIONS(reading("job,saw,Weight (kg)\nA,5,90\n"), "A: 5 ! f:1: the column 'Weight (kg)'");
  EXPECT_MENTIONS(reading("job,saw,due\nA,5,2024-03-01\n"),
                  "A: 5 ! f:1: the column 'due' is ignored");
  EXPECT_REFUSED(read_text("job,saw,due\nA,5,soon\n", "due_column=due"), "f:2: due dates must be");
  EXPECT_REFUSED(read_text("job,saw,Termin\nA,5,9\n", "due_column=termn"), "did you mean 'Termin'");
  EXPECT_MENTIONS(reading("a,b,Entrega\n5,8,90\n7,3,60\n9,4,70\n6,1,80\n"), "say --due-column 3");
}

TEST(Tables, AreFoundInMarkdown) {
  const std::string table =
      "| Job | Saw | Drill |\n|---|--:|:-:|\n| **A** | 5 | 8 |\n| B | 7 | 3 |\n";
  for (const std::string& text :
       {"# Times\n\n" + table + "\nThat is all.\n", "```\n" + table + "```\n",
        std::string("Times:\n~~~csv\nA,5,8\nB,7,3\n~~~\n")}) {
    EXPECT_EQ(reading(text), "A: 5 8 | B: 7 3") << text;
  }
  EXPECT_REFUSED(read_text("Times\n```\nA,5,8\nB,7,x\nC,1,2\n```\n"), "f:4: 'x'");
  EXPECT_MENTIONS(reading(table + "\n```\nsolve --seconds 9\n```\n"), "f:7: this block is ignored");
  EXPECT_EQ(reading("```json\n{\"processing\": [[5, 8]]}\n```\n", "", "f.json"), "5 8");
  EXPECT_EQ(read_instances(table + "\n" + table, "f").size(), 2U);
}

TEST(Tables, OneClearNumberSettlesTheDecimalMark) {
  EXPECT_EQ(reading("M1;M2\n1.234;2,5\n"), "1234 2.5");
  EXPECT_EQ(reading("M1;M2\n1.234;2.5\n"), "1.234 2.5");
  EXPECT_EQ(reading("M1,M2\n1.234,2\n"), "1.234 2");
  EXPECT_EQ(reading("M1;M2\n1\u202F234,5;2\n"), "1234.5 2");
  EXPECT_EQ(reading("saw drill\n1,5 2,5\n", "decimal=comma"), "1.5 2.5");
  EXPECT_REFUSED(read_text("M1;M2\n7;1.234\n"), "f:2: '1.234' may have decimals or thousands");
  EXPECT_REFUSED(read_text("M1,M2\n7,\"1,234\"\n"), "--decimal point|comma");
  EXPECT_EQ(reading("M1,M2\n7,\"1,234\"\n", "decimal=point"), "7 1234");
  EXPECT_REFUSED(read_text("M1;M2\n1,5;2\n3;4.5\n"), "f:3: '4.5' is not a number with a decimal");
}

TEST(Tables, AFaultyRowIsRefusedWhereverItStands) {
  const std::string head = "job,M1,M2,M3\n";
  const std::string good = "B,7,3,9\nC,6,2,4\n";
  for (const std::string row : {"A,5,,8", "A,5,8", "A,5", "A,,,", "A,n/a,n/a,n/a", "A,5,-1,8",
                                "A,nan,nan,nan", "A,5,0:45,8", "A,5,6,8,9", "A,5,1e13,8"}) {
    SCOPED_TRACE(row);
    EXPECT_REFUSED(read_text(joined({head, row, "\n", good}, "")), "f:2: ");
    EXPECT_REFUSED(read_text(joined({head, good, row}, "")), "f:4: ");
  }
  EXPECT_REFUSED(read_text("5,1,8\n7,3,9,4\n6,2,4\n"), "f:2: the row has 4 cells");
  EXPECT_REFUSED(read_text("5,x,8\n7,3,9\n6,2,4\n1,1,1\n"), "f:1: 'x'");
  EXPECT_REFUSED(read_text("job,M1,M2\nA,5,8 min\nB,7,3 min\n"), "f:2: '8 min'");
  EXPECT_REFUSED(read_text("job,M1\nA,5\n\"B,7\n"), "f:3: a quote is never closed");
  EXPECT_REFUSED(read_text("Week 12\n\njob\tsaw\tdrill\n"), "no processing times");
  EXPECT_REFUSED(read_text("job,M1,M2\n"), "no processing times");
}

TEST(Tables, SizesPastTheLimitsAreRefused) {
  std::string text;
  for (int job = 0; job < 102'000; ++job) text += "5,8\n";
  EXPECT_REFUSED(read_text(text), "past the limits");
}

// NOLINTEND(performance-inefficient-string-concatenation)

}  // namespace
}  // namespace flowlab::test

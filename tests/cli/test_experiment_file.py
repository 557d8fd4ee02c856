"""What an experiment file may look like, and how a wrong one is refused."""

import json
import re

import pytest

TA001 = '[[instances]]\nnames = ["ta001"]\n'
IG = '[[algorithms]]\nname = "ig"\n'
NEH = '[[algorithms]]\nname = "neh"\n'
MINE = '[[algorithms]]\nname = "mine"\n'
THREE = "k = [1, 2, 3]\ntemperature = [0, 1, 2]\n"


def top(text):
    return text + "\n" + TA001 + IG


def instances(text):
    return IG + "[[instances]]\n" + text


def block(text, start=IG):
    return TA001 + start + text


# The faulty line of each file ends in "#!".
FAULTS = [
    (top("replicate = 2 #!"), "did you mean 'replicates'"),
    (top("replicates = 0 #!"), "whole number from 1"),
    (top("replicates = 1.5 #!"), "whole number"),
    (top("replicates = [1, 2] #!"), "single value"),
    (top("seed = -1 #!"), "whole number from 0"),
    (top("seed = 1\nSeed = 2 #!"), "given twice"),
    (top("seed = 1\nseed = 2 #!"), "redefine"),
    (top("seed = 1\n'Seed' = 2 #!"), "given twice"),
    (top("name = quick #!"), "quotes"),
    (top("name = 2024-01-01 #!"), "quotes"),
    (top('name = "a\\nb" #!'), "control character"),
    (top("budget = 30 #!"), "table of time_factor"),
    (top("budget = { time = 30 } #!"), "unknown key 'time'"),
    (top("budget = { seconds = 1, iterations = 5 } #!"), "exactly one"),
    (top("budget = { seconds = nan } #!"), "must be a number"),
    (top("budget.iterations = [\n1,\n-1, #!\n]"), "whole number"),
    (top("budget.seconds = [] #!"), "empty list"),
    (top('[problem]\nshop = "nowait" #!'), "did you mean 'no-wait'"),
    (top('[problem]\nlearning = [\n"none",\n"power:rate=0" #!\n]'), "rate"),
    (top('[report]\nfactors = ["kk"] #!'), "did you mean 'k'"),
    (top("[report]\ninteractions = 3 #!"), "from 1 to 2"),
    (top('[slurm]\ntime = "2 hours" #!'), "HH:MM:SS"),
    (top('[slurm]\naccount = "a\\n#SBATCH --x" #!'), "control character"),
    (top("a" + ".a" * 100000 + " = 1 #!"), "nested more than"),
    (top("a = " + "[" * 100000 + " #!"), "nested more than"),
    (top("a" + ".a" * 40 + " = 1 #!"), "nested more than"),
    (block("x = True #!"), "small letters"),
    (IG + TA001 + "[[Instances]] #!\nnames = 'ta002'\n[instances.problem]\nshop = 'no-wait'",
     "same letter case"),
    ("seed = 1 #!\n" + IG, "'instances' is missing"),
    (IG + "[[instances]] #!\n", "needs names, files or generate"),
    (instances('names = [\n"ta001",\n"ta121", #!\n]'), "ta121"),
    (instances('files = ["absent.csv"] #!'), "absent.csv"),
    (instances('files = ["plant/*.csv"] #!'), "no file matches"),
    (instances('names = "ta001"\nrows = "jobs" #!'), "only to a block with files"),
    (instances('names = "ta001" #!\nproblem.objective = "due-date-cost"'), "due_date costs"),
    (instances('names = "ta001" #!\nproblem.learning = "power:a=-1/-1"'), "2 machines"),
    (instances("generate = { jobs = 5 } #!"), "'machines' is missing"),
    (instances('generate = { sizes = ["5 by 5"] } #!'), "JOBSxMACHINES"),
    (instances("generate = { jobs = 5, machines = 2, setup = [1, 9] } #!"), "'setups'"),
    (instances("generate = { jobs = 5, machines = 2, setups = [9, 1] } #!"), "range"),
    (instances("generate = { jobs = 9e4, machines = 9, setups = 1 } #!"), "setup times"),
    (instances("generate = { jobs = 999, machines = 9, setups = 1, count = 9e3 } #!"), "limit"),
    (instances("generate = { jobs = [1, 2], machines = 2, count = 2e5 } #!"), "more than"),
    (TA001 + '[[algorithms]]\nname = "ig_rs" #!', "did you mean 'ig-rs'"),
    (TA001 + "[[algorithms]] #!\nk = 1", "'name' is missing"),
    (TA001 + '[[algorithms]]\nname = "assignment" #!', "cannot solve ta001"),
    (TA001 + "[[algorithms]] #!\nname = 'ig'\nk = [1, 2]\nreplicates = 1e8", "more than"),
    (block("temprature = 1 #!"), "did you mean 'temperature'"),
    (block("k = [\n2,\n0, #!\n]"), "k must be"),
    (block('rebuild = "mdr3" #!'), "mdr1"),
    (block("exclude = [{ kk = 1 }] #!"), "did you mean 'k'"),
    (block('exclude = [{ init = "x" }] #!'), "value of init"),
    (block(f"k = {list(range(1, 400))}\ndepth = {list(range(1, 400))} #!"), "combinations"),
    (block("start = [2, 1] #!"), "instance has 20 (ta001)"),
    (block("start = [1, 1] #!"), "twice"),
    (block("start = [1] #!", NEH), "takes no starting order"),
    (block('design = "L8" #!'), "L9"),
    (block('design = "L27" #!\n' + THREE), "at least 3"),
    (block('design = "L9"\n' + THREE + "depth = [1, 2] #!"), "three different levels"),
    (block('design = "L9"\nlocal_search = ["vnd", "rs", "none"]\ndepth = [1, 2, 3] #!'), "balance"),
    (block('[[algorithms]] #!\nname = "neh"\nlabel = "ig"'), "its own label"),
    (block('[[algorithms]] #!\nname = "ig"\nlabel = "b"\nk = [1, 5]'), "both ask for ig k=5"),
    (block('label = "b"\nk = 1\n[[algorithms]] #!\nname = "ig"\nlabel = "b"', IG + IG),
     "'b' would be judged without it"),
    (block('exclude = [{ jobs = 50 }]\n[[algorithms]] #!\nname = "ig"\nlabel = "large"\n'
           'exclude = [{ jobs = 20 }]\n[[instances]]\nnames = ["ta031"]'), "A run has one label"),
    (block('command = "./solver {instance}" #!', MINE), "must be a list"),
    (block('command = ["./absent"] #!', MINE), "missing or not executable"),
    (block('command = ["sh", "{instnace}"] #!', MINE), "did you mean 'instance'"),
    (block('command = ["sh", "{seconds}"] #!\nbudget.iterations = 1', MINE), "no value under"),
    (block('command = ["sh"]\nlevel = 1 #!', MINE), "unknown key 'level'"),
    (block('command = ["sh", "{rpd}"]\nrpd = 1 #!', MINE), "uses the name rpd"),
    (TA001 + '[[algorithms]]\nname = "ig" #!\ncommand = ["sh"]', "another name"),
]


def planned(flowlab, file):
    done = flowlab("plan", file, "--json")
    return json.loads(done.stdout)["runs"], done.stderr


@pytest.mark.parametrize("text, cause", FAULTS, ids=[cause for _, cause in FAULTS])
def test_a_fault_is_refused_with_its_line_and_cause(flowlab, text, cause):
    flowlab.write("e.toml", text)
    line = text[:text.index("#!")].count("\n") + 1
    message = flowlab("run", "e.toml", status=2).stderr
    assert f"e.toml:{line}: " in message and cause in message
    assert [path.name for path in flowlab.folder.iterdir()] == ["e.toml"]


@pytest.mark.parametrize("text, warning", [
    (block('local_search = "rs"\ndepth = [1, 2]'), "e.toml:6: depth has no effect"),
    (block("exclude = [{ k = 9 }]"), "e.toml:5: this excludes no run"),
    (block(IG + 'label = "again"'), "e.toml:5: runs that 'again' and 'ig' share are made once"),
])
def test_a_key_without_effect_is_pointed_out(flowlab, text, warning):
    runs, messages = planned(flowlab, flowlab.write("e.toml", text))
    assert runs == 1 and warning in messages


@pytest.mark.parametrize("encoding, line_end, blank", [
    ("utf-8-sig", "\r\n", " "), ("utf-8", "\r", " \t"), ("utf-8", "\n", "\N{NO-BREAK SPACE}")])
def test_any_way_of_saving_gives_the_same_runs(flowlab, encoding, line_end, blank):
    text = block('label = "Größe"\nk = [2, 3]\nbudget = { iterations = 1 } # für später\n')
    flowlab("run", flowlab.write("e.toml", text))
    before = flowlab.records("e.h5")
    (flowlab.folder / "e.toml").write_bytes(
        text.replace("\n", line_end).replace(" ", blank).encode(encoding))
    flowlab("run", "e.toml")
    assert flowlab.records("e.h5") == before
    assert [record["label"] for record in before] == ["Größe"] * 2


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "cp1252"])
def test_another_encoding_is_refused_with_the_cure(flowlab, encoding):
    (flowlab.folder / "e.toml").write_bytes(block('label = "Größe"').encode(encoding))
    assert "save the file as UTF-8" in flowlab("plan", "e.toml", status=2).stderr


def test_keys_in_any_letter_case_continue_each_other(flowlab):
    text = ("Problem.shop = 'no-wait'\nproblem.Objective = ['makespan', 'flowtime']\n"
            + TA001 + NEH + "[[INSTANCES]]\nNames = 'ta002'\n[[instances]]\nnames = 'ta003'\n")
    assert planned(flowlab, flowlab.write("e.toml", text)) == (6, "")


def test_files_are_found_beside_the_experiment_and_built_ins_recognised(flowlab):
    flowlab.write("study [1]/plant/twin.txt", flowlab("instance", "ta001").stdout)
    flowlab.write("study [1]/square.csv", "1,2\n30,4\n")
    file = flowlab.write("study [1]/e.toml", NEH + """
        [[instances]]
        files = ["plant/*.txt"]
        [[instances]]
        files = "square.csv"
        rows = "machines"
        id_column = false
        set = "own"
        """)
    flowlab("run", file)
    assert {(r["instance"], r["set"], r["published"], r["flowtime"])
            for r in flowlab.records("e.h5")} == {
                ("ta001", "taillard", "1278", "14659"), ("square", "own", "NaN", "66")}


@pytest.mark.parametrize("name, runs", [("quickstart", 120), ("calibration", 3240)])
def test_the_shipped_experiments_are_valid(flowlab, name, runs):
    assert planned(flowlab, flowlab.root / "configs" / f"{name}.toml") == (runs, "")


def test_init_writes_an_experiment_whose_comments_work_too_and_overwrites_nothing(flowlab):
    flowlab("init")
    assert planned(flowlab, "experiment.toml") == (65, "")
    lines = (flowlab.folder / "experiment.toml").read_text().splitlines()
    text = "\n".join(line.removeprefix("# ") if line.startswith("# [") or " = " in line else line
                     for line in lines)
    flowlab.write("plant/a.csv", "job,m1,m2\nA,1,2\nB,3,4\nC,5,6\n")
    flowlab.write("my_solver", "#!/bin/sh\n").chmod(0o755)
    flowlab.write("experiment.toml", text)
    assert planned(flowlab, "experiment.toml")[0] == (5 + 20 + 1) * 3 * 2 * (3 * 3 + 1 + 3)
    assert "exists" in flowlab("init", status=2).stderr
    assert (flowlab.folder / "experiment.toml").read_text() == text


def test_the_template_names_every_shop_objective_and_set(flowlab):
    flowlab("init")
    template = (flowlab.folder / "experiment.toml").read_text()

    def listed(heading):
        return set(re.findall(r"[\w-]+", re.search(f"# {heading}:.*\n(#  .*\n)*", template)[0]))

    for heading, option in (("Shops", "--shop"), ("Objectives", "--objective")):
        refusal = flowlab("solve", "ta001", option, "zzz", status=2).stderr
        assert set(re.search(r"\(valid: (.*)\)", refusal)[1].split(", ")) <= listed(heading)

    # The refusal has the sets in brackets, and abridges those with setups, which it spells before.
    refusal = flowlab("published", "zzz", status=2).stderr
    bracketed = " ".join(re.findall(r"\((?:the set )?(.*?)\)", refusal))
    sets = {*bracketed.split(), *re.findall(r"(SDST\d+)_", refusal)} - {"to", "and"}
    assert len(sets) >= 12 and sets <= listed("Sets")

    assert "# factories = [" in template
    parallel = re.search(r"parallel=\[.*?\]", template)[0]
    flowlab.write("e.toml", f"[[instances]]\ngenerate = {{ sizes = ['4x3'], {parallel} }}\n{NEH}")
    flowlab("run", "e.toml")
    assert re.fullmatch(r"\d/\d/\d", flowlab.records("e.h5")[0]["stage_machines"])

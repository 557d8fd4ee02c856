"""Checks that includes and imports run one way: scripts/layers.py [ROOT]."""

import ast
import re
import sys
from pathlib import Path
from typing import Iterator

# From the bottom up. A file may include from its own folder and from earlier rows, so folders that
# share a row know nothing of each other. A file belongs to the longest name that covers it.
LAYERS = [
    ["core/model"],
    ["core/search/random", "core/text"],
    ["core/instances", "core/kernels", "core/bounds"],
    ["core/instances/catalogue", "core/instances/generating", "core/instances/reading",
     "core/instances/writing"],
    ["core/search"],
    ["core/algorithms"],
    ["core/solvers/solver", "core/solvers/start", "core/solvers/pace"],
    ["core/solvers/no_wait/tuning", "core/solvers/permutation/tuning"],
    ["core/solvers/parallel"],
    ["core/solvers/no_wait/window", "core/solvers/permutation/bound", "core/solvers/blocking"],
    ["core/solvers/no_wait/beam", "core/solvers/permutation/beam"],
    ["core/solvers/no_wait/bound"],
    ["core/solvers/no_wait/proof", "core/solvers/permutation/proof"],
    ["core/solvers/no_wait/search", "core/solvers/permutation/search"],
    ["core/solvers/no_wait", "core/solvers/permutation", "core/solvers/front",
     "core/solvers/distributed", "core/solvers/hybrid"],
    ["core/solvers", "core/plugin"],
    ["core/plugins"],
    ["runner/build_info", "runner/notices"],
    ["runner/system", "runner/cli"],
    ["runner/race"],
    ["runner/experiment"],
    ["runner/experiment/parsing"],
    ["runner/store/model", "runner/launch"],
    ["runner/store/journal", "runner/store/hdf5", "runner/dispatch/protocol", "runner/single"],
    ["runner/store/access", "runner/store/operations", "runner/dispatch/worker",
     "runner/dispatch/rank"],
    ["runner/dispatch/master"],
    ["runner/commands"],
    ["runner/main"],
]
PACKAGE = Path("analysis/flowlab")
PYTHON_LAYERS = [
    ["errors", "version", "_core"],
    ["program", "runs", "charts"],
    ["readers", "stats", "output", "solving"],
    ["reporting", "experiments"],
    ["papers", "packing"],
    ["__init__", "__main__"],
]
LAYERS += [[str(PACKAGE / name) for name in names] for names in PYTHON_LAYERS]
ROWS = {name: row for row, names in enumerate(LAYERS) for name in names}
INCLUDE = re.compile(r'\s*#\s*include\s*(?:"([^"]+)"|<((?:flowlab|runner)/[^>]+)>)')


def layer_of(file: Path) -> str | None:
    return next((str(name) for name in (file.with_suffix(""), *file.parents)
                 if str(name) in ROWS), None)


def included_file(spelling: str, source: Path, root: Path) -> Path:
    beside = root / source.parent / spelling
    if beside.exists():
        return beside.resolve().relative_to(root)
    return Path(re.sub("^flowlab/", "core/", spelling))


def includes(source: Path, root: Path) -> Iterator[tuple[int, Path]]:
    for number, line in enumerate((root / source).read_text(encoding="utf-8").splitlines(), 1):
        if found := INCLUDE.match(line):
            yield number, included_file(found[1] or found[2], source, root)


def imports(source: Path, root: Path) -> Iterator[tuple[int, Path]]:
    for node in ast.walk(ast.parse((root / source).read_bytes())):
        if isinstance(node, ast.Import):
            start, modules = PACKAGE.parent, [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            start = source.parents[node.level - 1] if node.level else PACKAGE.parent
            modules = [f"{node.module or ''}.{alias.name}" for alias in node.names]
        else:
            continue
        for module in modules:
            file = start.joinpath(*module.split("."))
            # A name that is no module of the package comes from its __init__.py.
            from_top = PACKAGE in (file, file.parent) and layer_of(file) is None
            yield node.lineno, PACKAGE / "__init__" if from_top else file


def faults_of(source: Path, root: Path) -> Iterator[str]:
    own = layer_of(source)
    if own is None:
        yield f"{source}: its folder has no row in scripts/layers.py"
        return
    verb, uses = ("import", imports) if source.suffix == ".py" else ("include", includes)
    for number, file in uses(source, root):
        other = layer_of(file)
        if other and other != own and ROWS[other] >= ROWS[own]:
            yield f"{source}:{number}: {own} may not {verb} {other}; see scripts/layers.py"


def main() -> int:
    root = Path(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parents[1]).resolve()
    patterns = ("core/**/*.[ch]pp", "runner/**/*.[ch]pp", f"{PACKAGE}/**/*.py")
    faults = [fault for pattern in patterns for file in sorted(root.glob(pattern))
              for fault in faults_of(file.relative_to(root), root)]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())

"""Fails if the crates lack a public item of the last release, or have it with another signature.

`--record` makes the crates of the current folder the release. The items come from cargo-public-api's library. That names
a type by the private module that defines it, and does not follow a re-export into another crate. So types are compared
by their own names, and an item may have moved to any of our crates if its old path leads there.
"""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

CRATES = ["poly-arith", "poly-linalg", "poly-enum", "poly-graph", "poly-problems"]
HERE = Path(__file__).resolve().parent
RELEASED = HERE / "released-api.txt"

ITEM_OF_A_MODULE = re.compile(r"\bpub (?:\w+ )+(poly_\w+(?:::[a-z_]\w*)*(?:::\w+))(?=$|[(<: ])(?!::|<[^(]*>::)")
MODULES = re.compile(r"\b(?:[a-z_]\w*::)+")
LIFETIME = re.compile(r"'(?!static)\w+")
# Unstable traits, and the methods of standard traits, for which the line of the `impl` stands.
NO_PROMISE = re.compile(r"\b(Freeze|UnsafeUnpin)\b|::(clone|cmp|default|eq|fmt|hash|partial_cmp)[(<]")
# The members of a re-export are listed under the type's own name.
ALIASES = re.compile(r"\b(?:Engine|Interpolation|Read)(?=Options\b)")


def listed_items(*, with_hidden: bool) -> list[str]:
    crates = [crate for crate in CRATES if Path("crates", crate).exists()]
    command = ["cargo", "doc", "--quiet", "--locked", "--no-deps", "--features", "petgraph"]
    packages = [f"--package={crate}" for crate in crates]
    flags = "--document-hidden-items" if with_hidden else ""
    variables = {"RUSTDOC": str(HERE / "rustdoc-json"), "RUSTDOCFLAGS": flags}
    subprocess.run(command + packages, env=os.environ | variables, check=True)
    folder = Path(os.environ.get("CARGO_TARGET_DIR", "target"), "doc")
    files = [str(folder / f"{crate.replace('-', '_')}.json") for crate in crates]
    lister = ["cargo", "run", "--quiet", "--locked", f"--manifest-path={HERE}/list-api/Cargo.toml", "--"]
    variables = {"CARGO_TARGET_DIR": str(folder.parent)}
    return subprocess.check_output(lister + files, env=os.environ | variables, text=True).splitlines()


def promises(item: str) -> Iterator[str]:
    """The path of an item if a module has it, and its signature without paths."""
    if NO_PROMISE.search(item) or (item.startswith("impl") and " !" in item):
        return
    if path := ITEM_OF_A_MODULE.search(item):
        yield path[1]
    if not item.startswith(("pub mod", "pub use")):
        yield ALIASES.sub("", LIFETIME.sub("'_", MODULES.sub("", item)))


def main() -> None:
    is_recording = sys.argv[1:] == ["--record"]
    # A hidden item is no promise, but it keeps one.
    items = listed_items(with_hidden=not is_recording)
    kept = {promise for item in items for promise in promises(item)}
    if is_recording:
        RELEASED.write_text("".join(f"{promise}\n" for promise in sorted(kept)), encoding="utf-8")
        return
    moved_modules = tuple(f"{item.split()[-1]}::" for item in items if item.startswith("pub use"))
    released = RELEASED.read_text(encoding="utf-8").splitlines()
    lost = [promise for promise in released if promise not in kept and not promise.startswith(moved_modules)]
    if lost:
        sys.exit("\n".join(["The last release had these, and the checkout does not:", *lost]))


main()

"""Fails if the modules of a crate import each other in a circle.

The files and folders that one module declares are compared with each other, a folder as a whole. What the module defines
itself is open to all of them. A name that it only re-exports counts for the file that defines it.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

Module = tuple[str, ...]

NOT_CODE = re.compile(r'//[^\n]*|\'"\'|r#".*?"#|"(?:\\.|[^"\\])*"|pub\(in [^)]*\)', re.DOTALL)
TESTS = re.compile(r"#\[cfg\([^\n]*\btest\b[^\n]*\nmod \w+ \{.*", re.DOTALL)
USE = re.compile(r"\buse\s+([\w:{][^;]*);")
INLINE_PATH = re.compile(r"\b(?:crate|super)(?:::\w+)+")


def imports_of(tree: str) -> Iterator[tuple[str, Module]]:
    """Each name that the text after a `use` brings in, with its path."""
    prefixes: list[Module] = [()]
    path: Module = ()
    for token in [*re.findall(r"\bas\s+\w+|\w+|[{},*]", tree), ","]:
        if token == "{":
            prefixes.append(prefixes[-1] + path)
            path = ()
        elif token in ",}" or re.match(r"as\s", token):
            if path:
                whole = prefixes[-1] + (() if path == ("self",) else path)
                yield token.split()[-1] if token.startswith("as") else whole[-1], whole
            path = ()
            if token == "}":
                prefixes.pop()
        else:
            path += (token,)


class Crate:
    """The paths that each module names."""

    def __init__(self, source: Path) -> None:
        self.imports: dict[Module, dict[str, Module]] = {}
        self.paths: dict[Module, list[Module]] = {}
        for file in source.rglob("*.rs"):
            if file.stem in ("main", "tests", "example"):  # The last two are compiled only for tests.
                continue
            parts = file.relative_to(source).with_suffix("").parts
            module = parts[:-1] if parts[-1] in ("mod", "lib") else parts
            code = NOT_CODE.sub("", TESTS.sub("", file.read_text(encoding="utf-8")))
            imports = [found for tree in USE.findall(code) for found in imports_of(tree)]
            inline = [tuple(path.split("::")) for path in INLINE_PATH.findall(USE.sub("", code))]
            self.imports[module] = {name: path for name, path in imports if name != "*"}
            self.paths[module] = [path for _, path in imports] + inline

    def home(self, module: Module, path: Module) -> Module | None:
        """The module that defines what `path` names, unless that is in another crate."""
        if not module and path[0] == "super":  # An inline module of the root has no file.
            return None
        for position, name in enumerate(path):
            if name in ("crate", "super", "self"):
                module = {"crate": (), "super": module[:-1], "self": module}[name]
            elif (*module, name) in self.paths:
                module = (*module, name)
            elif position == 0:
                return None
            elif name in self.imports[module]:
                return self.home(module, self.imports[module][name] + path[position + 1 :])
            else:
                break
        return module

    def circle(self) -> list[str] | None:
        needs: dict[str, set[str]] = {}
        for module, paths in self.paths.items():
            for home in filter(None, (self.home(module, path) for path in paths)):
                # The two are compared in the folder where their paths part.
                pairs = enumerate(zip(module, home, strict=False), 1)
                depth = next((at for at, (own, other) in pairs if own != other), None)
                if depth is not None:
                    needs.setdefault("::".join(module[:depth]), set()).add("::".join(home[:depth]))
        try:
            graphlib.TopologicalSorter(needs).prepare()
        except graphlib.CycleError as error:
            return list(reversed(error.args[1]))
        return None


def main() -> None:
    circles = {source.parent.name: Crate(source).circle() for source in Path("crates").glob("*/src")}
    found = [f"{crate}: {' uses '.join(circle)}" for crate, circle in circles.items() if circle]
    sys.exit("\n".join(found) or None)


main()

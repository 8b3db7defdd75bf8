"""Running the firmware's own files under CPython, with only MicroPython's modules in reach."""

import __future__

import ast
import builtins
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType

from pvpeak.resources import FIRMWARE_DIR
from pvpeak.sim.runtime import floats, library

Compiler = Callable[[Path], CodeType]


def compile_source(source: bytes, name: str) -> CodeType:
    # MicroPython does not evaluate annotations either.
    flags = __future__.annotations.compiler_flag
    tree = floats.SinglePrecision().visit(ast.parse(source, name))
    code: CodeType = compile(tree, name, "exec", flags, dont_inherit=True)
    return code


@cache
def compile_file(path: Path) -> CodeType:
    return compile_source(path.read_bytes(), str(path))


class Interpreter:
    """One boot: every module is loaded afresh, and none is shared with another board."""

    def __init__(
        self,
        modules: Mapping[str, object],
        functions: Mapping[str, object],
        compiler: Compiler = compile_file,
        flash_files: Mapping[str, bytes] | None = None,
    ) -> None:
        """A module among `flash_files`, such as a user's tracker, can be imported too."""
        self.modules: dict[str, object] = {"sys": ModuleType("sys"), **library.MODULES, **modules}
        self._builtins = {**vars(builtins), **library.BUILTINS, **functions}
        self._builtins |= {"__import__": self._import, floats.MAKER: floats.Single}
        self._compiler = compiler
        self._flash_files = {} if flash_files is None else flash_files
        vars(self.modules["sys"])["modules"] = self.modules

    def run(self, script: str) -> None:
        self._execute(ModuleType("__main__"), self._compiler(FIRMWARE_DIR / script))

    def load(self, name: str) -> object:
        if name not in self.modules:
            parent, _, leaf = name.rpartition(".")
            package = self.load(parent) if parent else None
            if name not in self.modules:
                module = self._load_file(name)
                if package is not None:
                    setattr(package, leaf, module)
        return self.modules[name]

    def _load_file(self, name: str) -> ModuleType:
        code = self._find(name)
        self.modules[name] = module = ModuleType(name)
        try:
            self._execute(module, code)
        except Exception:
            del self.modules[name]
            raise
        return module

    def _find(self, name: str) -> CodeType:
        if f"{name}.py" in self._flash_files:
            return compile_source(self._flash_files[f"{name}.py"], f"{name}.py")
        stem = FIRMWARE_DIR.joinpath(*name.split("."))
        path = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
        if not path.is_file():
            raise ImportError(f"no module named {name!r}")
        return self._compiler(path)

    def _execute(self, module: ModuleType, code: CodeType) -> None:
        vars(module)["__builtins__"] = self._builtins
        exec(code, vars(module))

    def _import(
        self,
        name: str,
        _globals: object = None,
        _locals: object = None,
        wanted: Sequence[str] | None = None,
        _level: int = 0,
    ) -> object:
        module = self.load(name)
        if not wanted:
            return self.load(name.partition(".")[0])
        for member in wanted:
            if member != "*" and not hasattr(module, member):
                self.load(f"{name}.{member}")
        return module

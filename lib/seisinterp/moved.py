"""The import paths of earlier releases, and where their contents are now."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

# Below `seisinterp`: a module and its new homes, or "module:name" for a name that left a module.
MOVED = {
    "columns": ["survey.columns"],
    "geometry": ["survey.geometry"],
    "io:read": ["survey.reading"],
    "io.cubes": ["io.rsf", "io.npy"],
    "io.datasets": ["datasets"],
    "io.downloads": ["datasets.downloads"],
    "io.kill_list": ["survey.typed.kill_list"],
    "io.text_header": ["survey.run.text_header"],
    "io.typed_text": ["survey.typed.text"],
    "io.velocity_table": ["survey.typed.velocity_table"],
    "methods.denoising": ["denoising"],
    "methods.dispatch": ["interpolation.dispatch"],
    "methods.forecast": ["forecast"],
    "methods.foreign": ["interpolation.foreign"],
    "methods.fx_windows": ["fx_windows"],
    "methods.muting": ["interpolation.muting"],
    "methods.running": ["interpolation.running"],
    "methods.slips": ["interpolation.slips"],
    "plot.qc": ["survey.qc.picture"],
    "plot:Sheet": ["compendium"],
    "plot._lessons": ["compendium.lessons"],
    "solvers.fx_prediction": ["methods.spitz.prediction"],
    "solvers.prediction_error": ["methods.pyramid.filters", "methods.pyramid.covariance"],
    "solvers.pyramid_fit": ["methods.pyramid.direct_fit"],
    "solvers.pyramid_loop": ["methods.pyramid.widening"],
    "solvers.pyramid_sampling": ["methods.pyramid.sampling"],
}
_PREFIX = "seisinterp."


def install() -> None:
    """Let Python import the moved modules by their old names."""
    sys.meta_path.append(_Importer())


def forward(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for `module` that fetches the names which have left it."""

    def fetch(name: str) -> Any:
        for home in _homes(f"{module}:{name}"):
            return getattr(import_module(home), name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return fetch


def _homes(old: str) -> list[str]:
    homes = MOVED.get(old.removeprefix(_PREFIX), []) if old.startswith(_PREFIX) else []
    return [_PREFIX + home for home in homes]


class _Importer:
    """A finder and loader in one. It is asked last, so it sees only imports that would fail."""

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if _homes(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = [import_module(home) for home in _homes(module.__name__)]
        if len(homes) == 1:
            sys.modules[module.__name__] = homes[0]
            return
        for home in homes:
            vars(module).update(item for item in vars(home).items() if item[0][0] != "_")

    def get_code(self, name: str) -> CodeType:
        """What `python -m` runs."""
        run = f"import runpy; runpy.run_module({_homes(name)[0]!r}, run_name='__main__')"
        return compile(run, name, "exec")

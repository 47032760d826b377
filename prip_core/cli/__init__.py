"""The `prip` command. Each module here adds its commands to `console.app`."""

import importlib
import pkgutil

from .console import run


def main() -> None:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    run()

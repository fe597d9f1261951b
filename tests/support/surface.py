"""The public names with their arguments. ``python tests/support/surface.py`` prints them."""

import enum
import importlib
import inspect
import json

MODULES = ("", ".figures", ".whatif", ".explain", ".records", ".report")


def arguments(function):
    """Name, kind and default of each; the default is ``None`` where there is none."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def surface():
    found = {}
    for module in (importlib.import_module(f"sfuc{name}") for name in MODULES):
        own = (
            n for n, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__
        )
        for name in getattr(module, "__all__", None) or [n for n in own if n[0] != "_"]:
            value, path = getattr(module, name), f"{module.__name__}:{name}"
            found[path] = (
                arguments(value) if callable(value) and not isinstance(value, enum.EnumType) else []
            )
            for member in vars(value) if inspect.isclass(value) else ():
                if member[0] != "_":
                    method = getattr(value, member)
                    found[f"{path}.{member}"] = arguments(method) if callable(method) else []
    return found


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(each)}" for name, each in surface().items())
    print("{\n" + ",\n".join(lines) + "\n}")

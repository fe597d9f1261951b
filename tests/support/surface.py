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


def public_names(module):
    """The module's ``__all__``, or else the names without an underscore that it defines."""
    if getattr(module, "__all__", None):
        return module.__all__
    return [
        name
        for name, value in vars(module).items()
        if getattr(value, "__module__", "") == module.__name__ and not name.startswith("_")
    ]


def surface():
    """The arguments of every public function, class and class member, by ``module:name``."""
    found = {}
    for module in (importlib.import_module(f"sfuc{name}") for name in MODULES):
        for name in public_names(module):
            value, path = getattr(module, name), f"{module.__name__}:{name}"
            has_arguments = callable(value) and not isinstance(value, enum.EnumType)
            found[path] = arguments(value) if has_arguments else []
            if not inspect.isclass(value):
                continue
            for member in vars(value):
                if not member.startswith("_"):
                    method = getattr(value, member)
                    found[f"{path}.{member}"] = arguments(method) if callable(method) else []
    return found


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(each)}" for name, each in surface().items())
    print("{\n" + ",\n".join(lines) + "\n}")

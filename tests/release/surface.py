"""Describe commands, signatures and records as plain JSON, and say what a change has broken."""

import dataclasses
import inspect
from collections.abc import Mapping
from enum import Enum, EnumType
from pathlib import PurePath
from typing import Literal, Unpack, get_args, get_origin
from unittest import mock

import typer

from masp_cad.cli import main

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


def plain(value):
    """As JSON would hold it. Of anything else, only that it is there."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {f.name: plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, PurePath):
        return value.as_posix()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain(item) for item in value]
    return value if isinstance(value, str | int | float | None) else "<object>"


def lost(stored, now, place=""):
    """Each stored value that is missing or different now. New keys are no loss."""
    if isinstance(stored, dict) and isinstance(now, dict):
        for key, value in stored.items():
            if key in now:
                yield from lost(value, now[key], f"{place}.{key}")
            else:
                yield f"{place}.{key} is gone"
    elif isinstance(stored, list) and isinstance(now, list) and len(stored) == len(now):
        for k, (old, new) in enumerate(zip(stored, now, strict=True)):
            yield from lost(old, new, f"{place}[{k}]")
    elif stored != now:
        yield f"{place} was {stored!r}, and is {now!r}"


def commands():
    """The parameters of each command that `main` offers, and of masp-cad itself."""
    with mock.patch.object(typer.Typer, "__call__", autospec=True) as call:
        main()
    top = typer.main.get_command(call.call_args.args[0])
    named = {"masp-cad": top} | {f"masp-cad {name}": each for name, each in top.commands.items()}
    return {name: _command(command) for name, command in named.items()}


def _command(command):
    found = {}
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        facts = {} if each.required else {"default": plain(each.default)}
        if isinstance(choices := each.type_descriptor.annotation, EnumType):
            facts["choices"] = sorted(map(plain, choices))
        if each in arguments:
            found[f"argument {arguments.index(each) + 1}"] = facts
        else:
            facts |= {"values": 0 if each.is_flag else each.nargs, "repeats": each.multiple}
            found |= dict.fromkeys([*each.opts, *each.secondary_opts], facts)
    return found


def command_faults(released, now):
    """Why a command line that worked may now be refused, or mean something else."""
    for name, facts in released.items():
        if name not in now:
            yield f"{name} is gone"
            continue
        today = now[name]
        yield from lost({k: facts[k] for k in ("default", "values") if k in facts}, today, name)
        if facts.get("repeats") and not today["repeats"]:
            yield f"{name} no longer repeats"
        if "choices" in today and not set(facts.get("choices", [None])) <= set(today["choices"]):
            yield f"{name} has fewer choices"
    for name in sorted(now.keys() - released.keys()):
        if "default" not in now[name]:
            yield f"{name} is new and required"


def describe(thing):
    """A class, a function, a type alias or a constant."""
    if get_origin(thing) is Literal:
        return {"holds": list(get_args(thing))}
    if get_origin(thing):
        return {}
    if inspect.isclass(thing):
        return _class(thing)
    if callable(thing):
        return {"parameters": _parameters(thing)}
    if isinstance(thing, tuple | list):
        return {"holds": plain(thing)}
    return {} if plain(thing) == "<object>" else {"value": plain(thing)}


def _class(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith("masp_cad")]
    fields = [f.name for f in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    members = {name: {} for name in fields}
    for name in sorted({name for base in ours for name in vars(base)} - set(fields)):
        members[name] = {} if name.startswith("_") else describe(getattr(cls, name))
    facts = {"members": {name: each for name, each in members.items() if name[0] != "_"}}
    if issubclass(cls, Exception):
        facts["holds"] = [base.__name__ for base in cls.__mro__[1:-2]]
    if not issubclass(cls, Exception) or inspect.isfunction(cls.__init__):
        facts["parameters"] = _parameters(cls)
    return facts


def _parameters(function):
    """In their order. `**options: Unpack[Keys]` counts as those keywords."""
    found = {}
    for name, each in inspect.signature(function).parameters.items():
        if get_origin(each.annotation) is Unpack:
            keys = get_args(each.annotation)[0]
            for key in keys.__annotations__:
                default = {} if key in keys.__required_keys__ else {"default": None}
                found[key] = {"kind": "KEYWORD_ONLY", **default}
        elif not name.startswith("_") or each.default is each.empty:
            default = {} if each.default is each.empty else {"default": plain(each.default)}
            found[name] = {"kind": each.kind.name, **default}
    return found


def python_faults(released, now, place):
    """Why code that used a name may now fail, or mean something else."""
    if "value" in released:
        yield from lost(released["value"], now.get("value"), place)
    for item in released.get("holds", ()):
        if item not in now.get("holds", ()):
            yield f"{place} has lost {item!r}"
    if "parameters" in released and "parameters" not in now:
        yield f"{place} cannot be called as before"
    elif "parameters" in released:
        yield from _call_faults(released["parameters"], now["parameters"], place)
    for name, member in released.get("members", {}).items():
        if name not in now.get("members", {}):
            yield f"{place}.{name} is gone"
        elif "parameters" in now["members"][name] and "parameters" not in member:
            yield f"{place}.{name} has become a method"
        else:
            yield from python_faults(member, now["members"][name], f"{place}.{name}")


def _call_faults(released, now, place):
    positions = [name for name, facts in now.items() if facts["kind"] in POSITIONAL]
    for position, (name, facts) in enumerate(released.items()):
        if name not in now:
            yield f"{place}({name}) is gone"
            continue
        if now[name]["kind"] not in (facts["kind"], "POSITIONAL_OR_KEYWORD"):
            yield f"{place}({name}) is passed in another way"
        elif facts["kind"] in POSITIONAL and positions.index(name) != position:
            yield f"{place}({name}) has moved"
        if "default" in facts:
            yield from lost({"default": facts["default"]}, now[name], f"{place}({name})")
    for name, facts in now.items():
        if name not in released and "default" not in facts and facts["kind"] not in VARIADIC:
            yield f"{place}({name}) is new and required"

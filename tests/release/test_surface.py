"""Every command line and every Python call that a release took is still taken."""

from importlib import import_module

import pytest

import masp_cad
from tests.release.stored import load
from tests.release.surface import command_faults, commands, describe, lost, python_faults


def test_every_command_and_flag_is_kept(release):
    released, now = load("surface.json")["commands"], commands()
    assert released.keys() <= now.keys()
    faults = [
        f"{name}: {fault}"
        for name in released
        for fault in command_faults(released[name], now[name])
    ]
    assert faults == []


def test_every_public_name_takes_the_same_calls(release):
    faults = []
    for name, released in load("surface.json")["python"].items():
        module = import_module(name)
        now = {key: describe(getattr(module, key)) for key in released if hasattr(module, key)}
        faults += python_faults({"members": released}, {"members": now}, name)
    assert faults == []


def test_the_api_lists_every_released_name(release):
    assert load("surface.json")["python"]["masp_cad"].keys() <= set(masp_cad.__all__)


def test_an_input_error_keeps_its_attributes():
    error = masp_cad.InputError("not a number", "bom.csv", "row 3")
    assert (error.cause, error.file, error.place) == ("not a number", "bom.csv", "row 3")


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        (lambda a, b=1, *, c=2: 0, None),
        (lambda a=0, b=1, d=3, c=2, *, e=4: 0, None),
        (lambda a, b=1: 0, "f(c) is gone"),
        (lambda a, d=3, b=1, *, c=2: 0, "f(b) has moved"),
        (lambda a, *, b=1, c=2: 0, "f(b) is passed in another way"),
        (lambda a, b, *, c=2: 0, "f(b).default is gone"),
        (lambda a, b=5, *, c=2: 0, "f(b).default was 1, and is 5"),
        (lambda a, b=1, *, c=2, d: 0, "f(d) is new and required"),
        (3, "f cannot be called as before"),
    ],
)
def test_only_a_signature_that_breaks_a_call_is_a_fault(changed, fault):
    released = describe(lambda a, b=1, *, c=2: 0)
    assert list(python_faults(released, describe(changed), "f")) == ([fault] if fault else [])


def test_only_a_flag_that_breaks_a_command_line_is_a_fault():
    released = {"--a": {"default": 1}, "--b": {}, "--c": {"default": None}}
    optional = {flag: {"default": 1} for flag in [*released, "--d"]}
    assert list(command_faults(released, optional)) == ["--c.default was None, and is 1"]
    assert list(command_faults(released, {"--a": {}, "--b": {}, "--d": {}})) == [
        "--a.default is gone",
        "--c is gone",
        "--d is new and required",
    ]


def test_only_a_missing_or_changed_value_is_lost():
    stored = {"a": [{"b": 1}], "c": 2}
    assert list(lost(stored, {"a": [{"b": 1, "new": 0}], "c": 2, "new": 0})) == []
    assert list(lost(stored, {"a": [{"b": 3}]})) == [".a[0].b was 1, and is 3", ".c is gone"]

"""A flag that takes one value keeps only its last. The others must not be lost in silence."""

from collections import Counter
from typing import Any

import typer
from typer.core import TyperCommand, TyperOption

from masp_cad.model.errors import InputError

# Without one of these the plan would be another. The rest are often given again to override them.
INPUT_FILES = ("--line", "--bom", "--previous", "--edits", "--step")


class WatchedCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        values, _, given = self.make_parser(ctx).parse_args(args=list(args))
        for option, times in Counter(given).items():
            takes_one = isinstance(option, TyperOption) and not (option.multiple or option.is_flag)
            if times == 1 or not takes_one:
                continue
            flag = option.opts[0]
            if flag in INPUT_FILES:
                raise InputError(f"given {times} times, but it takes one file", place=flag)
            last = values[option.name]
            typer.echo(f"{flag} is given {times} times; only the last, {last!r}, counts", err=True)
        return super().parse_args(ctx, args)

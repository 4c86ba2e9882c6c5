"""Two-player allocation games, as far as the benchmark's problems use the file format.

A *choice* is a mode and an amount on one field, numbered `mode * amounts + amount`.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Player:
    budget: int
    spend_all: bool
    modes: int

    @property
    def amounts(self) -> int:
        return self.budget + 1

    @property
    def choices(self) -> int:
        return self.modes * self.amounts


@dataclass(frozen=True)
class Group:
    """Fields that pay the first player their weight times `table[first's choice, second's]`."""

    weights: Floats
    table: Floats


@dataclass(frozen=True)
class Game:
    players: tuple[Player, Player]
    groups: list[Group]

    @property
    def fields(self) -> int:
        return sum(len(group.weights) for group in self.groups)

    def scores(self, side: int, opposing: Floats) -> Floats:
        """What each choice on each field pays `side` against the other player's marginals."""
        blocks, start = [], 0
        for group in self.groups:
            stop = start + len(group.weights)
            weighted = group.weights[:, None] * opposing[start:stop]
            blocks.append(weighted @ group.table.T if side == 0 else -weighted @ group.table)
            start = stop
        return np.concatenate(blocks)


def parse_game(document: dict[str, Any], scale: float) -> Game:
    """The game in a problem file, with its payoffs divided by `scale`."""
    modes = np.shape(document["fields"][0].get("stakes", [[1]]))
    first, second = map(_parse_player, document["players"], modes)
    groups = [
        Group(np.array(entry["weights"]) / scale, _parse_table(entry, first, second))
        for entry in document["fields"]
    ]
    return Game((first, second), groups)


def _parse_player(entry: dict[str, Any], modes: int) -> Player:
    _refuse_other_keys(entry, {"name", "budget", "spend_all"})
    return Player(entry["budget"], entry.get("spend_all", False), modes)


def _parse_table(entry: dict[str, Any], first: Player, second: Player) -> Floats:
    _refuse_other_keys(entry, {"names", "weights", "rule", "factors", "stakes"})
    own, other = np.ogrid[: first.amounts, : second.amounts]
    if "factors" in entry:
        left, right = map(np.array, entry["factors"])
        plain = left[: first.amounts] @ right[: second.amounts].T
    elif entry["rule"] == "lottery":
        plain = (own - other) / np.maximum(own + other, 1)
    else:
        plain = np.sign(own - other)
    table = np.kron(entry.get("stakes", [[1]]), plain).astype(np.float64)
    if table.shape != (first.choices, second.choices):
        raise ValueError("the peers need the same amounts and modes on every field")
    return table


def _refuse_other_keys(keys: Iterable[str], known: set[str]) -> None:
    if unknown := set(keys) - known:
        raise ValueError(f"the peers do not support {sorted(unknown)}")

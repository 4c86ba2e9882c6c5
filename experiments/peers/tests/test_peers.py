"""Each peer on games small enough to list every pure strategy."""

import itertools
import unittest
from collections.abc import Callable
from typing import Any

import numpy as np

from harness.games import allocation, saturating
from peers.answer import Answer
from peers.double_oracle import solve_double_oracle
from peers.flow import solve_flow
from peers.game import Floats, Game, Integers, Player, parse_game
from peers.plain import solve_plain
from peers.solvers import solve_on_clarabel, solve_on_highs

TOLERANCE, LIMIT = 1e-9, 60
PEERS: dict[str, Callable[[Game], Answer]] = {
    "double oracle": lambda game: solve_double_oracle(game, TOLERANCE, LIMIT),
    "HiGHS": lambda game: solve_flow(game, solve_on_highs, TOLERANCE, LIMIT),
    "Clarabel": lambda game: solve_flow(game, solve_on_clarabel, TOLERANCE, LIMIT),
}
MAJORITY = {"rule": "majority", "weights": [1, 1, 1]}
STAKES = {"rule": "lottery", "weights": [1, 2, 4], "stakes": [[1, 2], [3, 1.5]]}
# Each game, and its value where that is known.
GAMES = [
    (allocation([6, 5], MAJORITY), 4 / 9),
    (allocation([4, 4], MAJORITY), 0),
    (allocation([3, 0], MAJORITY), 3),
    (allocation([4, 3], MAJORITY | {"weights": [-1, -2, -2]}, spend_all=True), None),
    (allocation([4, 3], STAKES, spend_all=True), None),
    (saturating(3, 5), None),
]


def pure_strategies(player: Player, fields: int) -> Integers:
    choices = np.array(list(itertools.product(range(player.choices), repeat=fields)))
    spent = (choices % player.amounts).sum(axis=1)
    allowed: Integers = choices[
        spent == player.budget if player.spend_all else spent <= player.budget
    ]
    return allowed


def probabilities(entry: Any, player: Player, strategies: Integers) -> Floats:
    """A solution file's mixture as a vector. An infeasible strategy raises an error."""
    listed, vector = strategies.tolist(), np.zeros(len(strategies))
    for atom in entry["mixture"]:
        choices = np.array(atom.get("modes", 0)) * player.amounts + atom["strategy"]
        vector[listed.index(choices.tolist())] += atom["probability"]
    return vector


def bounds(game: Game, answer: Answer) -> tuple[float, float]:
    first, second = strategies = [pure_strategies(player, game.fields) for player in game.players]
    tables = [weight * group.table for group in game.groups for weight in group.weights]
    matrix = np.sum([table[first[:, [k]], second[:, k]] for k, table in enumerate(tables)], axis=0)
    rows, columns = map(probabilities, answer.players, game.players, strategies)
    return (rows @ matrix).min(), (matrix @ columns).max()


class Peers(unittest.TestCase):
    def test_each_finds_an_equilibrium(self) -> None:
        for (document, value), (name, solve) in itertools.product(GAMES, PEERS.items()):
            with self.subTest(peer=name, game=document):
                game = parse_game(document, scale=1)
                lower, upper = bounds(game, solve(game))
                self.assertAlmostEqual(lower, upper, delta=1e-8)
                if value is not None:
                    self.assertAlmostEqual(lower, value, delta=1e-8)

    def test_the_plain_program_matches_the_closed_form(self) -> None:
        answer = solve_plain(np.array([[3.0, -1.0], [-2.0, 1.0]]), TOLERANCE, LIMIT)
        found = [[atom["probability"] for atom in player["mixture"]] for player in answer.players]
        np.testing.assert_allclose(found, [[3 / 7, 4 / 7], [2 / 7, 5 / 7]])

    def test_each_reports_a_time_out(self) -> None:
        game = parse_game(allocation([20, 15], MAJORITY), scale=1)
        self.assertTrue(solve_double_oracle(game, TOLERANCE, 0).timed_out)
        for solver in (solve_on_highs, solve_on_clarabel):
            self.assertTrue(solve_flow(game, solver, TOLERANCE, 0).timed_out)

    def test_an_unsupported_key_is_refused(self) -> None:
        with self.assertRaisesRegex(ValueError, "head_start"):
            parse_game(allocation([2, 2], MAJORITY | {"head_start": 1}), scale=1)

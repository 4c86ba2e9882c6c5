"""The double oracle: solve the game on the strategies found so far, add best replies, repeat."""

import time

import numpy as np

from peers.answer import Answer, Mixture
from peers.game import Floats, Game, Integers
from peers.plain import matrix_program
from peers.reply import best_reply
from peers.solvers import load_highs, run_highs

# The best mixture's share in the blend. Replying to the current mixture alone oscillates.
STABILITY = 0.9


class RestrictedGame:
    """One HiGHS model that only grows, so that each solve starts from the last basis."""

    def __init__(self, game: Game, tolerance: float) -> None:
        self.game, self.seconds = game, 0.0
        first, second = (
            best_reply(player, np.zeros((game.fields, player.choices)))[0]
            for player in game.players
        )
        self.strategies = [first[None], second[None]]
        self.highs = load_highs(matrix_program(self._payoffs(1, second)[None]), tolerance)

    def _payoffs(self, side: int, strategy: Integers) -> Floats:
        """What each of the opponent's strategies pays the opponent against this one."""
        marginals = Mixture(strategy[None], np.ones(1)).marginals(self.game.players[side])
        scores = self.game.scores(1 - side, marginals)
        payoffs: Floats = scores[np.arange(len(strategy)), self.strategies[1 - side]].sum(axis=1)
        return payoffs

    def add(self, side: int, strategy: Integers) -> bool:
        """Adds a strategy if it is new. Row 0 sums the probabilities; column 1 is the value."""
        if (self.strategies[side] == strategy).all(axis=1).any():
            return False
        payoffs = self._payoffs(side, strategy)
        self.strategies[side] = np.vstack([self.strategies[side], strategy])
        indices = np.arange(len(payoffs) + 1, dtype=np.int32)
        if side == 0:
            self.highs.addCol(0, 0, np.inf, len(indices), indices, np.insert(payoffs, 0, 1))
        else:
            self.highs.addRow(-np.inf, 0, len(indices), indices, np.insert(-payoffs, 1, 1))
        return True

    def solve(self) -> tuple[Mixture, Mixture]:
        optimum, seconds = run_highs(self.highs, equalities=1)
        assert optimum is not None, "this model has no time limit"
        self.seconds += seconds
        first = Mixture(self.strategies[0], np.delete(optimum.variables, 1))
        return first.support(), Mixture(self.strategies[1], optimum.multipliers).support()


class Incumbent:
    """A player's best mixture so far: the one that concedes least to a best reply."""

    def __init__(self, game: Game, side: int) -> None:
        self.game, self.side = game, side
        self.mixture = Mixture(np.zeros((0, game.fields), dtype=np.int64), np.zeros(0))
        self.conceded = np.inf

    def challenge(self, current: Mixture) -> list[Integers]:
        """The opponent's replies to the current mixture and to its blend with the best."""
        candidates = [current]
        if np.isfinite(self.conceded):
            candidates.append(self.mixture.blend(current, STABILITY))
        return [self._reply(candidate) for candidate in candidates]

    def _reply(self, mixture: Mixture) -> Integers:
        player, opponent = self.game.players[self.side], self.game.players[1 - self.side]
        scores = self.game.scores(1 - self.side, mixture.marginals(player))
        reply, conceded = best_reply(opponent, scores)
        if conceded < self.conceded:
            self.mixture, self.conceded = mixture, conceded
        return reply


def solve_double_oracle(game: Game, tolerance: float, limit: float) -> Answer:
    deadline = time.perf_counter() + limit
    restricted = RestrictedGame(game, tolerance)
    incumbents = [Incumbent(game, side) for side in (0, 1)]
    has_grown, is_solved, timed_out = True, False, False
    while has_grown and not is_solved and not timed_out:
        has_grown = False
        for incumbent, mixture in zip(incumbents, restricted.solve(), strict=True):
            for reply in incumbent.challenge(mixture):
                has_grown |= restricted.add(1 - incumbent.side, reply)
        is_solved = sum(incumbent.conceded for incumbent in incumbents) <= tolerance
        timed_out = not is_solved and time.perf_counter() > deadline
    players = [best.mixture.entry(game.players[best.side]) for best in incumbents]
    return Answer(players, restricted.seconds, timed_out)

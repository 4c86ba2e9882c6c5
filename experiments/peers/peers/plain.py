"""The textbook linear program of a matrix game."""

import numpy as np
from scipy import sparse

from peers.answer import Answer, Mixture
from peers.game import Floats
from peers.solvers import Program, solve_on_highs


def matrix_program(payoffs: Floats) -> Program:
    """Maximise v over the rows' probabilities x, where v is at most x's payoff in each column."""
    rows, columns = payoffs.shape
    blocks = [[sparse.coo_array(np.ones((1, rows))), None], [-payoffs.T, np.ones((columns, 1))]]
    return Program(sparse.block_array(blocks, format="csc"), np.ones(1), rows)


def solve_plain(payoffs: Floats, tolerance: float, limit: float) -> Answer:
    optimum, seconds = solve_on_highs(matrix_program(payoffs), tolerance, limit)
    if optimum is None:
        return Answer([], seconds, timed_out=True)
    sides = (optimum.variables[:-1], optimum.multipliers)
    players = [Mixture(np.arange(len(weights))[:, None], weights).entry() for weights in sides]
    return Answer(players, seconds, timed_out=False)

"""The best pure allocation against given scores, by dynamic programming over the budget."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from peers.game import Floats, Integers, Player


def best_reply(player: Player, scores: Floats) -> tuple[Integers, float]:
    """The choices with the greatest total score, and that total."""
    by_mode = scores.reshape(len(scores), player.modes, player.amounts)
    gains = by_mode.max(axis=1)
    totals = _best_totals(player, gains)
    choices = np.zeros(len(scores), dtype=np.int64)
    left = player.budget
    for field in reversed(range(len(scores))):
        amount = int(np.argmax(gains[field, : left + 1] + totals[field, left::-1]))
        choices[field] = by_mode[field, :, amount].argmax() * player.amounts + amount
        left -= amount
    return choices, float(totals[-1, -1])


def _best_totals(player: Player, gains: Floats) -> Floats:
    """Entry [k, b] is the most that the first k fields earn from b units."""
    padded = np.full((len(gains) + 1, player.budget + player.amounts), -np.inf)
    totals = padded[:, player.budget :]
    totals[0, : 1 if player.spend_all else None] = 0
    # Entry [k, a, b] is totals[k, b - a], or minus infinity where a > b.
    shifted = sliding_window_view(padded, player.amounts, axis=1)[:, ::-1]
    useful = np.ones(gains.shape, dtype=bool)
    if not player.spend_all:
        useful[:, 1:] = gains[:, 1:] > np.maximum.accumulate(gains, axis=1)[:, :-1]
    for field, amounts in enumerate(useful):
        candidates = shifted[field, amounts]
        candidates += gains[field, amounts, None]
        candidates.max(axis=0, out=totals[field + 1])
    return totals

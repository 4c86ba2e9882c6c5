"""Fills the performance page's template from the saved results."""

from pathlib import Path
from statistics import median
from string import Template

from harness import cells, suite
from harness.games import FAMILIES, GAMES_PER_FAMILY
from harness.measure import FAMILY_SHARE, MOST_CANTLE_REPEATS, MOST_PEER_REPEATS
from harness.results import Results, Row
from harness.suite import CANTLE, DOUBLE_ORACLE, FLOW_PEERS, PLAIN, Case

Rows = dict[Case, Row]

COMPARED = [*suite.GOALS, suite.MATRIX]
PEERS = [DOUBLE_ORACLE, *FLOW_PEERS, PLAIN]


def render(own: Results, peers: Results) -> str:
    rows = {row.case: row for row in own.rows + peers.rows}
    template = Template(Path(__file__).with_name("page.md").read_text("utf-8"))
    provenance = ([key, value, peers.provenance[key]] for key, value in own.provenance.items())
    return template.substitute(
        times=_times(rows),
        memory=_memory(rows),
        wins=_wins(rows),
        smooth=_smooth(rows),
        reference=cells.time(rows[suite.HEADLINE.by(DOUBLE_ORACLE)]),
        goals=_goals(rows),
        tolerances=_tolerances(rows),
        growth=_growth(rows),
        threads=_threads(rows),
        families=_families(rows),
        games_per_family=GAMES_PER_FAMILY,
        family_divisor=round(1 / FAMILY_SHARE),
        cantle_runs=MOST_CANTLE_REPEATS + 1,
        peer_runs=MOST_PEER_REPEATS + 1,
        provenance=cells.table(["", "cantle", "Peers"], provenance),
    )


def _name(case: Case) -> str:
    is_usual = case.tolerance == suite.HEADLINE.tolerance
    return case.problem if is_usual else f"{case.problem} to {cells.power(case.tolerance)}"


def _times(rows: Rows) -> str:
    def cell(case: Case, peer: str) -> str:
        row = rows.get(case.by(peer))
        if row is None:
            return ""
        return cells.time(row) + (f" ({cells.ratio(row, rows[case])})" if row.is_solved else "")

    lines = (
        [_name(case), cells.time(rows[case]), *(cell(case, peer) for peer in PEERS)]
        for case in COMPARED
    )
    return cells.table(["Problem", CANTLE, *PEERS], lines)


def _memory(rows: Rows) -> str:
    def line(case: Case) -> list[str]:
        found = (rows.get(case.by(solver)) for solver in (CANTLE, *PEERS))
        return [_name(case), *(cells.memory(row) if row else "" for row in found)]

    return cells.table(["Problem", CANTLE, *PEERS], map(line, COMPARED))


def _wins(rows: Rows) -> str:
    def winners(*, whole: bool) -> str:
        wins: dict[str, list[str]] = {}
        for case in suite.peer_cases():
            if _beats(rows[case], rows[case.by(CANTLE)], whole=whole):
                wins.setdefault(case.solver, []).append(_name(case))
        lists = (f"the {peer} is faster on {', '.join(names)}" for peer, names in wins.items())
        return "; ".join(lists) or "no peer is faster on any of these problems"

    return (
        f"- Counting only its LP solver, {winners(whole=False)}.\n"
        f"- Counting its whole time, {winners(whole=True)}."
    )


def _beats(peer: Row, own: Row, *, whole: bool) -> bool:
    seconds = median(peer.whole_seconds if whole else peer.seconds)
    return peer.is_solved and (not own.is_solved or seconds < median(own.seconds))


def _smooth(rows: Rows) -> str:
    def line(case: Case) -> list[str]:
        own, peer = rows[case], rows[case.by(DOUBLE_ORACLE)]
        counted = f"{cells.time(peer)} ({cells.ratio(peer, own)})"
        whole = (
            f"{cells.duration(median(peer.whole_seconds))} ({cells.ratio(peer, own, whole=True)})"
        )
        return [_name(case), cells.time(own), counted, whole]

    header = ["Problem", CANTLE, "Double oracle, HiGHS alone", "Double oracle, whole"]
    return cells.table(header, map(line, suite.SMOOTH))


def _goals(rows: Rows) -> str:
    def line(case: Case, goal: str, reference: Row, divisor: int) -> list[str]:
        own = rows[case]
        if not (own.is_solved and reference.is_solved):
            return [_name(case), goal, cells.time(own), "unknown" if own.is_solved else "no"]
        fraction = median(reference.seconds) / median(own.seconds)
        is_met = fraction >= divisor
        measured = f"T/{cells.number(fraction)}" if case in suite.GOALS else cells.time(own)
        if case == suite.STRETCH:
            goal += f", under {cells.size(suite.STRETCH_MEMORY_GOAL)}"
            measured += f", {cells.memory(own)}"
            is_met &= own.peak_bytes < suite.STRETCH_MEMORY_GOAL
        return [_name(case), goal, measured, "yes" if is_met else "no"]

    reference, plain = rows[suite.HEADLINE.by(DOUBLE_ORACLE)], rows[suite.MATRIX.by(PLAIN)]
    lines = [line(case, f"T/{goal:,}", reference, goal) for case, goal in suite.GOALS.items()]
    lines.append(line(suite.MATRIX, f"HiGHS's {cells.time(plain)}", plain, 1))
    return cells.table(["Problem", "Goal", "Measured", "Met"], lines)


def _tolerances(rows: Rows) -> str:
    lines = (
        [cells.power(case.tolerance), cells.time(rows[case]), cells.memory(rows[case])]
        for case in suite.TOLERANCES
    )
    return cells.table(["Tolerance", "Time", "Peak memory"], lines)


def _growth(rows: Rows) -> str:
    def line(change: str, case: Case) -> list[str]:
        row, base = rows[case], rows[suite.HEADLINE]
        time = f"{cells.time(row)} ({cells.ratio(row, base)})"
        memory = f"{cells.memory(row)} ({cells.number(row.peak_bytes / base.peak_bytes)}×)"
        return [change, _name(case), time, memory]

    lines = (line(*entry) for entry in suite.GROWTH.items())
    return cells.table(["Change", "Problem", "Time", "Peak memory"], lines)


def _threads(rows: Rows) -> str:
    def line(case: Case) -> list[str]:
        one, every = rows[suite.ONE_THREAD[case]], rows[case]
        return [_name(case), cells.time(one), cells.time(every), cells.ratio(one, every)]

    return cells.table(["Problem", "One thread", "All cores", "Gain"], map(line, suite.ONE_THREAD))


def _families(rows: Rows) -> str:
    def line(family: str, description: str) -> list[str]:
        members = [rows[case] for case in suite.FAMILY_CASES[family]]
        members.sort(
            key=lambda row: (0, median(row.seconds)) if row.is_solved else (1, row.gap or 1)
        )
        solved = f"{sum(row.is_solved for row in members)} of {len(members)}"
        middle, worst = members[len(members) // 2], members[-1]
        return [family, description, solved, cells.time(middle), cells.time(worst)]

    lines = (line(family, description) for family, description, _ in FAMILIES)
    return cells.table(["Family", "Games", "Solved", "Median", "Worst"], lines)

"""The names under which the records of a checkpoint are stored. They stay the same wherever a class moves."""

# Each stored name, and where its class is now.
HOMES = {
    "heuristic run": "rfa.synthesis.heuristics.heuristic:Saved",
    "comparison run": "rfa.jobs.compare.runs:SavedRun",
    "history": "rfa.synthesis.method:History",
    "particles": "rfa.synthesis.heuristics.pso:Particles",
    "annealing walk": "rfa.synthesis.heuristics.annealing:Walk",
    "generation": "rfa.synthesis.heuristics.genes:Generation",
    "herd": "rfa.synthesis.heuristics.fsde:Herd",
    "whole-board run": "rfa.analysis.board_descent.optimise:SavedRun",
    "whole-board search": "rfa.analysis.board_descent.search:SearchState",
    "whole-board correction": "rfa.analysis.board_descent.correction:Correction",
    "whole-board standing": "rfa.analysis.board_descent.standing:Standing",
}

# The first release stored a class by its module. These keys never change.
_FIRST_RELEASE = {
    "rfa.synthesis.heuristics.heuristic:Saved": "heuristic run",
    "rfa.synthesis.method:History": "history",
    "rfa.synthesis.heuristics.pso:Particles": "particles",
    "rfa.synthesis.heuristics.annealing:Walk": "annealing walk",
    "rfa.synthesis.heuristics.genes:Generation": "generation",
    "rfa.synthesis.heuristics.fsde:Herd": "herd",
}
_NAMES = {home: name for name, home in HOMES.items()}


def stored_name(kind: type) -> str:
    """Return the name to store. A class with no stable one goes by its module, which serves a cache entry."""
    home = f"{kind.__module__}:{kind.__name__}"
    return _NAMES.get(home, home)


def home_of(name: str) -> str:
    """Return `module:Class` for a name that any release stored."""
    return HOMES.get(_FIRST_RELEASE.get(name, name), name)

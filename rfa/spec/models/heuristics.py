"""The settings of the heuristic synthesis methods. The defaults are those that the thesis tuned."""

from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, Field

from rfa.spec.models.base import SpecTable
from rfa.spec.models.fields import Flag, Number, Whole

HeuristicName = Literal["pso", "annealing", "ga", "micro-ga", "fsde", "micro-ga-pso"]
HEURISTIC_NAMES: tuple[str, ...] = get_args(HeuristicName)

Probability = Annotated[Number, Field(ge=0, le=1)]
Share = Annotated[Number, Field(gt=0, le=1)]
Population = Annotated[Whole, Field(ge=4, le=10_000)]
Bits = Annotated[Whole, Field(ge=1, le=16)]
Cycles = Annotated[Whole, Field(ge=1, le=10_000)]
Acceleration = Annotated[Number, Field(ge=0, le=10)]


def _prime_power(levels: int) -> int:
    prime = next(divisor for divisor in range(2, levels + 1) if levels % divisor == 0)
    if prime**levels % levels:
        raise ValueError(f"the levels must be a prime or a power of one, such as 3, 4, 9 or 125, not {levels}")
    return levels


class Pso(SpecTable):
    """Particle swarm optimisation."""

    population: Population | None = None
    """Particles. By default half the cells at 150 cells, falling to 12 % of them at 10,000."""
    inertia: Probability = 0.729
    """The share of its velocity that a particle keeps."""
    cognitive: Acceleration = 1.49445
    """The pull toward a particle's own best position."""
    social: Acceleration = 1.49445
    """The pull toward the best position of its neighbours."""
    max_velocity_deg: Annotated[Number, Field(gt=0, le=360)] = 180.0
    """The most that one phase moves in one step."""
    wall: Literal["reflecting", "absorbing", "invisible", "boundary", "periodic"] = "reflecting"
    """What becomes of a phase that leaves 0 to 360 degrees. `reflecting` mirrors it and reverses its velocity.
    `absorbing` stops both, and `boundary` only the phase. `invisible` lets it go on, and `periodic` wraps it."""
    update: Literal["asynchronous", "synchronous"] = "asynchronous"
    """Whether a particle sees the moves made before it in the same iteration."""
    topology: Literal["global", "local"] = "global"
    """Whether a particle follows the whole swarm or its neighbours on a ring."""
    neighbours: Annotated[Whole, Field(ge=2, le=10_000)] | None = None
    """The neighbours of a particle in the local topology, half on each side; by default a fifth of the swarm."""
    tournament: Flag = False
    """Refill the swarm after each iteration with the winners of random pairs."""


class Annealing(SpecTable):
    """Corana's simulated annealing."""

    temperature: Annotated[Number, Field(gt=0, le=1e9)] = 5.0
    """The first temperature, in units of the fitness, which is a sum over the mask's points."""
    cooling: Annotated[Number, Field(gt=0, lt=1)] = 0.5
    """The factor by which the temperature falls (RT)."""
    sweeps: Cycles = 20
    """Passes over all cells between two adjustments of the steps (NS)."""
    adjustments: Cycles = 5
    """Adjustments of the steps at each temperature (NT)."""
    step_gain: Annotated[Number, Field(ge=0, le=100)] = 2.0
    """How hard a step is adjusted toward half of its moves being accepted (C)."""
    step_deg: Annotated[Number, Field(gt=0, le=360)] = 57.29578
    """The first step of every phase (VM): one radian."""


class Ga(SpecTable):
    """A genetic algorithm with tournament selection and one child to a pair of parents."""

    coding: Literal["binary", "real"] = "binary"
    """A gene is a whole number of `bits` bits, or a real phase."""
    population: Population | None = None
    """Individuals; by default 45 % of the cells, and at most 1,200."""
    bits: Bits = 8
    """The bits to a phase in binary coding."""
    crossover: Literal["uniform", "one-point"] = "uniform"
    """How a child is made of its parents' bits, or of their phases in real coding."""
    crossover_probability: Probability = 0.7
    """The chance that a child mixes its parents rather than copy the first."""
    mutation: Literal["creep", "jump"] = "creep"
    """In binary coding, move a phase a little or flip one of its bits. Real coding mutates non-uniformly."""
    mutation_probability: Probability = 0.05
    """The chance that a gene mutates."""
    creep_deg: Annotated[Number, Field(gt=0, le=180)] = 10.8
    """The most that a creep moves a phase: 3 % of a turn."""
    elitism: Flag = True
    """Carry the best individual into the next generation."""


class MicroGa(SpecTable):
    """A genetic algorithm without mutation, which restarts around its best individual when it has converged."""

    coding: Literal["binary", "real"] = "binary"
    """A gene is a whole number of `bits` bits, or a real phase."""
    population: Population | None = None
    """Individuals; by default 800."""
    bits: Bits = 8
    """The bits to a phase in binary coding."""
    crossover: Literal["uniform", "one-point"] = "uniform"
    """How a child is made of its parents' bits, or of their phases in real coding."""
    crossover_probability: Probability = 0.5
    """The chance that a child mixes its parents rather than copy the first."""
    restart_diversity: Share = 0.05
    """Restart when under this share of the population's bits, or real genes, differ from the best individual's."""


class Fsde(SpecTable):
    """Free search with differential evolution."""

    population: Population | None = None
    """Individuals; by default 400."""


class MicroGaPso(SpecTable):
    """`micro-ga`, whose best individual then joins a random swarm for `pso`. Each reads its own table."""

    micro_ga_share: Annotated[Number, Field(gt=0, lt=1)] = 0.1
    """The share of the evaluations that `micro-ga` spends."""


class HeuristicSettings(SpecTable):
    """The keys of `[synthesis]` that only the heuristic methods read."""

    fitness: Literal["db", "amplitude", "relative", "template-rms", "template-mean-square"] = "db"
    """What a heuristic minimises: the squared violations in dB, in amplitude, or each over its bound; or the difference
    from a template midway between the bounds. These are the thesis' equations 3.36, 3.35, 3.37, 3.33 and 3.34."""
    start: Literal["random", "orthogonal-array", "opposition"] = "random"
    """How a heuristic draws its first population: evenly, as rows of an orthogonal array of strength 2, or as the
    fitter half of a random population and its opposites."""
    start_levels: Annotated[Whole, Field(ge=2, le=256), AfterValidator(_prime_power)] = 3
    """The phases that an orthogonal array chooses among: a prime or a power of one."""
    polish: Flag = False
    """Finish a heuristic's best design by gradient descent, with a tenth of the evaluations and at most 4,000."""
    pso: Pso = Pso()
    """The settings of `pso`."""
    annealing: Annealing = Annealing()
    """The settings of `annealing`."""
    ga: Ga = Ga()
    """The settings of `ga`."""
    micro_ga: MicroGa = MicroGa()
    """The settings of `micro-ga`."""
    fsde: Fsde = Fsde()
    """The settings of `fsde`."""
    micro_ga_pso: MicroGaPso = MicroGaPso()
    """The settings of `micro-ga-pso`."""

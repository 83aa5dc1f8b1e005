"""The two codings of a phase, and the selection and crossover that both genetic algorithms share (thesis 3.6)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rfa.base.arrays import Singles
from rfa.synthesis.heuristics.kernels import TURN
from rfa.synthesis.heuristics.run import Run, fittest

Genes = NDArray[Any]  # (I, n): uint16 levels in binary coding, float32 phases in real coding


@dataclass
class Generation:
    genes: Genes
    fitness: Singles  # (I,)


@dataclass(frozen=True)
class Breeding:
    """Tournament selection, and one child to a pair of parents."""

    coding: str
    bits: int
    crossover: str
    crossover_probability: float

    @property
    def binary(self) -> bool:
        return self.coding == "binary"

    def encode(self, phase_rad: Singles) -> Genes:
        if not self.binary:
            return phase_rad
        levels = 1 << self.bits
        return np.asarray(np.floor(phase_rad * (levels / TURN)).astype(np.int32) % levels, dtype=np.uint16)

    def decode(self, genes: Genes) -> Singles:
        return genes * (TURN / (1 << self.bits)) if self.binary else genes

    def first_generation(self, run: Run, size: int) -> Generation:
        genes = self.encode(run.first_candidates(size))
        fitness = run.evaluate(self.decode(genes))
        kept = fittest(fitness, size)
        return Generation(genes[kept], fitness[kept])

    def children(self, run: Run, parents: Generation, count: int) -> Genes:
        children = parents.genes[run.tournament(parents.fitness, count)]
        mixed = np.flatnonzero(run.uniform(count) < self.crossover_probability)
        mates = parents.genes[run.tournament(parents.fitness, len(mixed))]
        children[mixed] = self.crossed(run.random, children[mixed], mates)
        return children

    def crossed(self, random: np.random.Generator, first: Genes, second: Genes) -> Genes:
        """Return a child of each pair. Binary coding crosses bit by bit, and real coding phase by phase."""
        count, cells = first.shape
        bits = self.bits if self.binary else 1
        if self.crossover == "uniform":
            from_first = random.integers(1 << bits, size=first.shape, dtype=np.uint16)
        else:
            cut = random.integers(1, max(cells * bits, 2), size=(count, 1))
            leading_bits = np.clip(cut - bits * np.arange(cells), 0, bits)
            from_first = ((1 << bits) - (1 << (bits - leading_bits))).astype(np.uint16)
        if self.binary:
            return np.asarray((first & from_first) | (second & ~from_first))
        return np.where(from_first, first, second)

    def with_elite(self, run: Run, parents: Generation, children: Genes) -> Generation:
        """Return the next generation: the best parent, which is not judged again, and the children."""
        elite = fittest(parents.fitness, 1)
        fitness = np.concatenate([parents.fitness[elite], run.evaluate(self.decode(children))])
        return Generation(np.concatenate([parents.genes[elite], children]), fitness)

"""The heuristic methods, comparisons, sweeps and clusters: RFA450 to RFA499."""

from rfa.base.diagnostics import Code

POPULATION_TOO_LARGE = Code("RFA450", "error", "A heuristic's population would not fit in memory.")
NOTHING_TO_COMPARE = Code("RFA460", "error", "A plain pencil beam has a closed form, so no method runs on it.")
BAD_COMPARISON = Code("RFA461", "error", "A comparison's methods, seeds or evaluations cannot be used.")
BAD_SWEEP = Code("RFA470", "error", "A sweep's keys, values or samples cannot be used.")
VARIANT_FAILED = Code("RFA471", "warning", "A variant of a sweep could not be built. Its row says why.")
NO_VARIANT_BUILT = Code("RFA472", "error", "No variant of a sweep could be built.")
DASK_MISSING = Code("RFA480", "error", "A scheduler was named, but dask.distributed is not installed.")
SCHEDULER_UNREACHABLE = Code("RFA481", "error", "The scheduler does not answer, or has no workers.")
WORKER_DIFFERS = Code("RFA482", "error", "A worker has no rfa, or not the same code as this machine.")
CLUSTER_FAILED = Code("RFA483", "error", "The cluster lost its scheduler, or a task killed every worker that ran it.")

"""To and from dimod."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray


def models(serialised: bytes) -> list[Any]:
    """From the engine's JSON list."""
    import dimod

    return [dimod.BinaryQuadraticModel.from_serializable(model) for model in json.loads(serialised)]


class Sampling:
    """A dimod sampler, as the function that the engine calls."""

    def __init__(self, sampler: Any, options: Mapping[str, Any], has_reads: bool) -> None:
        if isinstance(sampler, type) or not callable(getattr(sampler, "sample", None)):
            raise TypeError(f"the solver must be a name or an instance of a dimod sampler, not {sampler!r}")
        self.sampler, self.options, self.parameters = sampler, options, getattr(sampler, "parameters", {})
        if has_reads and "num_reads" not in self.parameters:
            raise ValueError(f"reads cannot be given, as {type(sampler).__name__} takes no num_reads")
        # A chip's own default is a single read, which would waste the call.
        self.sets_reads = has_reads or {"num_reads", "annealing_time"} <= {*self.parameters}

    def enumerates(self) -> bool:
        """Whether it lists every state, and so could not take problems side by side."""
        import dimod

        def family(sampler: Any) -> Iterator[Any]:
            yield sampler
            for child in getattr(sampler, "children", ()):
                yield from family(child)

        return any(isinstance(sampler, dimod.ExactSolver) for sampler in family(self.sampler))

    def __call__(self, linear: NDArray[np.float64], couplings: Any, reads: int, seed: int) -> NDArray[np.bool_]:
        import dimod

        model = dimod.BinaryQuadraticModel.from_numpy_vectors(linear, couplings, 0.0, dimod.BINARY)
        options = {"num_reads": reads} if self.sets_reads else {}
        options |= {"seed": seed % 2**31} if "seed" in self.parameters else {}
        samples = self.sampler.sample(model, **{**options, **self.options})
        if not isinstance(samples, dimod.SampleSet):
            raise TypeError(f"the sampler must return a SampleSet, not {type(samples).__name__}")
        if len(samples) == 0 or not {*samples.variables} >= {*range(len(linear))}:
            raise ValueError("the sampler must return a read with a state for each variable")
        places = {variable: place for place, variable in enumerate(samples.variables)}
        return np.asarray(samples.record.sample[:, [places[variable] for variable in range(len(linear))]] > 0)

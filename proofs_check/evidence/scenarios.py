"""Monte Carlo checks of a guarantee, on data designed to strain it or on a user's own."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from proofs_check.evidence.monte_carlo import Tally, chance_at_most
from proofs_check.model import Check, Context, Dataset, Kind, Outcome

MOST_DRAWS = 5 * 10**9  # Drawing this many numbers takes about a minute.


def scenarios(rng: np.random.Generator) -> dict[str, Dataset]:
    """Data sets, hardest first. One rare far point brings Markov's inequality near equality."""
    sites = np.array([[0.0, 0.0], [8.0, 0.0], [0.0, 8.0]])
    even, uneven = np.repeat(sites, 100, axis=0), np.repeat(sites, [260, 30, 10], axis=0)
    noise = rng.normal(size=even.shape)
    grid = np.array([[x, y] for x in range(9) for y in range(9)], dtype=np.float64)
    return {
        "rare outlier": Dataset(np.eye(320, 1), np.ones((1, 1))),
        "unbalanced": Dataset(uneven + noise, sites + 1),
        "zero φ": Dataset(even, sites + 1),
        "balanced": Dataset(even + noise, sites + 1),
        "shifted": Dataset(even + noise + 1e6, sites + 1e6),
        "heavy-tailed": Dataset(even + rng.standard_t(1.5, size=even.shape), sites),
        "duplicated": Dataset(even + np.sign(noise), sites - 1),
        "tied": Dataset(grid, sites),
    }


def guarantee_check(
    name: str,
    failures: Callable[[Dataset, int, np.random.Generator], int],
    *,
    chance: float,
    trials: tuple[int, int, int],
) -> Check:
    """`failures(dataset, trials, rng)` stays within `chance`. `trials` is given per profile."""

    def judge(context: Context, datasets: dict[str, Dataset]) -> Outcome:
        count, rng = context.profile.pick(*trials), context.rng().spawn(1)[0]
        tallies = [
            Tally(label, failures(dataset, count, rng), count, chance)
            for label, dataset in datasets.items()
        ]
        return chance_at_most(tallies, context.false_alarm)

    def run(context: Context) -> Outcome:
        chosen = islice(scenarios(context.rng()).items(), context.profile.pick(3, None, None))
        return judge(context, dict(chosen))

    return Check(
        name, Kind.STATISTICAL, run, lambda context, own: judge(context, {"your data": own})
    )


def check_affordable(dataset: Dataset, batch_size: int, trials: int) -> None:
    """A tiny cluster makes the paper's batch huge; say so rather than run for hours."""
    if batch_size * trials * dataset.data.shape[1] > MOST_DRAWS:
        raise ValueError(
            f"{trials} batches of {batch_size:,} rows would draw over {MOST_DRAWS:.0e} numbers"
        )

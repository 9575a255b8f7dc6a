"""Each claim of the paper, turned into comparisons."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bdmst.problem.estein import parse_name
from bdmst.study.bias.sampling import MEASURE_NAMES
from bdmst.study.claims.inference import Comparison
from bdmst.study.plan import FIGURE9_INSTANCE
from bdmst.study.published import TABLE2_RIVALS, read_published
from bdmst.study.tidy import summarize

# The paper's words as numbers. They are our reading, the same for every data set.
SAME_SHAPE_EDGES = 0.5
SAME_WEIGHT_PERCENT = 1.0
ANALOGOUS_PERCENT = 2.0
SLIGHTLY_PERCENT = 5.0
FAR_FEWER_PERCENT = -50.0
TIGHT_BELOW = 15


@dataclass(frozen=True)
class Claim:
    statement: str
    method: str
    comparisons: Sequence[Comparison]


def initializer_claims(samples: pd.DataFrame) -> list[Claim]:
    means = samples.pivot(index=["measure", "n", "number"], columns="initialization", values="mean")
    differences = means["node-depth"] - means["pruefer"]
    method = "Node-depth minus Prüfer, in edges. One observation per random instance."

    def by_size(measure: str, **limits: float) -> list[Comparison]:
        return [
            Comparison(f"{MEASURE_NAMES[measure]}, n = {n}", own, unit="", **limits)
            for n, own in differences[measure].groupby("n")
        ]

    shallow = by_size("depth", high=0) + by_size("true_diameter", high=0)
    return [
        Claim("The initializer favours shallow, short trees (3.1)", method, shallow),
        Claim("The initializer favours stars (3.1)", method, by_size("star_distance", high=0)),
        Claim(
            "The initializer does not favour the MST (3.1)",
            method,
            by_size("mst_distance", low=-SAME_SHAPE_EDGES, high=SAME_SHAPE_EDGES),
        ),
    ]


def mutation_claim(walks: pd.DataFrame) -> Claim:
    comparisons = []
    for operator, own in walks.groupby("operator", sort=False):
        start = own[own["iteration"] == 0].set_index("number")
        late = own[own["iteration"] > own["iteration"].max() / 2].groupby("number")
        comparisons += [
            Comparison(
                f"{operator.upper()}, {name}",
                late[measure].mean() - start[measure],
                -SAME_SHAPE_EDGES,
                SAME_SHAPE_EDGES,
            )
            for measure, name in MEASURE_NAMES.items()
        ]
    method = (
        "A population's mean over the second half of the walk minus its mean at the start, "
        "in edges. One observation per population."
    )
    return Claim("The mutations are unbiased (3.2)", method, comparisons)


def initialization_claims(runs: pd.DataFrame) -> list[Claim]:
    jobs = summarize(runs).drop_duplicates(["instance", "effective_k", "algorithm"])
    means = jobs.pivot(index=["instance", "effective_k"], columns="algorithm", values="mean")
    ratios = _log_ratio(means, "eanr", "eanp").reset_index(name="ratio")
    if not {"eanr", "eanp"} <= set(means.columns):
        ratios = ratios.iloc[:0]
    tight = ratios[ratios["effective_k"] < TIGHT_BELOW]
    loose = ratios[ratios["effective_k"] >= TIGHT_BELOW]
    method = (
        "EANR's mean weight above EANP's, averaged over the bounds. One observation per instance; "
        "bounds above n - 1 count once."
    )
    by_bound = [
        Comparison(f"k = {k}", _by_instance(own), low=0, unit="%")
        for k, own in tight.groupby("effective_k")
    ]
    slightly_lighter = Comparison("k >= 15", _by_instance(loose), -SLIGHTLY_PERCENT, 0, "%")
    typical = [
        Comparison(subject, _excess_of_instance3(own), -ANALOGOUS_PERCENT, ANALOGOUS_PERCENT, "%")
        for subject, own in (("k < 15", tight), ("k >= 15", loose))
    ]
    no_gain = Comparison("All bounds", _by_instance(ratios), low=-SAME_WEIGHT_PERCENT, unit="%")
    return [
        Claim("EANP is better for k < 15 (4.1)", method, by_bound),
        Claim("EANR is slightly better for larger k (4.1)", method, [slightly_lighter]),
        Claim(
            "Instance 3 is typical of the rest (4.1)",
            "EANR above EANP on instance 3, minus the same on the other instances of its size. "
            "One observation per size.",
            typical,
        ),
        Claim("The biased initializer brings no systematic gain (4.1, 5)", method, [no_gain]),
    ]


def rival_claims(rival_runs: pd.DataFrame | None) -> list[Claim]:
    if rival_runs is None:
        rows, weight = read_published("table2"), "best"
        origin = "published"
        method = (
            "Published figures only, because the target rivals has not run: best weights, and "
            "evaluations that are probably not on one scale."
        )
    else:
        rows, weight = summarize(rival_runs), "mean"
        origin = "measured"
        method = "Measured by the target rivals: mean weights, and one evaluation per child."

    def against_rivals(column: str, low: float, high: float) -> list[Comparison]:
        values = rows.pivot(index="instance", columns="algorithm", values=column)
        ran = rows.groupby("algorithm")["instance"].agg(list)
        return [
            Comparison(
                f"EANR above {rival.upper()}, {origin}",
                _log_ratio(values.loc[ran[rival]], "eanr", rival),
                low,
                high,
                "%",
            )
            for rival in TABLE2_RIVALS
            if rival in ran
        ]

    method += " One observation per row of Table 2."
    return [
        Claim(
            f"EANR is slightly worse than the rivals (4.1), on {origin} figures",
            method,
            against_rivals(weight, 0, SLIGHTLY_PERCENT),
        ),
        Claim(
            f"EANR needs far fewer steps than the rivals (4.1), on {origin} figures",
            method,
            against_rivals("evaluations", -np.inf, FAR_FEWER_PERCENT),
        ),
    ]


def _log_ratio(values: pd.DataFrame, first: str, second: str) -> pd.Series:
    pair = values.reindex(columns=[first, second]).astype(float)
    return np.log(pair[first] / pair[second])


def _by_instance(ratios: pd.DataFrame) -> pd.Series:
    """An infeasible or missing run leaves a gap, and a comparison with a gap is not tested."""
    return ratios.groupby("instance")["ratio"].agg(lambda own: own.mean(skipna=False))


def _excess_of_instance3(ratios: pd.DataFrame) -> list[float]:
    sizes: dict[int, dict[int, float]] = {}
    for name, ratio in _by_instance(ratios).items():
        if built_in := parse_name(name):
            sizes.setdefault(built_in[0], {})[built_in[1]] = ratio
    return [
        own.pop(FIGURE9_INSTANCE) - float(np.mean(list(own.values())))
        for own in sizes.values()
        if FIGURE9_INSTANCE in own and len(own) > 1
    ]

"""The paper's claims, each turned into comparisons of a mean effect with a claimed range."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bdmst.problem.estein import parse_name
from bdmst.study.planning.grids import FIGURE9_INSTANCE, PAPER_ALGORITHMS, TIGHT_BELOW
from bdmst.study.published import TABLE2_RIVALS, read_published
from bdmst.study.reporting.claims.inference import Comparison
from bdmst.study.reporting.frames import summarize
from bdmst.study.running.bias import MEASURE_NAMES

# These margins are our interpretation of the paper's words, and the same for every data set.
SAME_SHAPE = (-0.5, 0.5)
SAME_WEIGHT_PERCENT = 1.0
ANALOGOUS_PERCENT = 2.0
SLIGHTLY_PERCENT = 5.0
FAR_FEWER_PERCENT = -50.0


@dataclass(frozen=True)
class Claim:
    """A statement of the paper, how we test it, and the comparisons that must all hold."""

    statement: str
    method: str
    comparisons: Sequence[Comparison]
    tested_by: str = ""
    """The target that would supply the data which this claim lacks."""


def initializer_claims(samples: pd.DataFrame) -> list[Claim]:
    """Return the three claims of section 3.1, on the shape of the initial trees."""
    means = samples.pivot(index=["measure", "n", "number"], columns="initialization", values="mean")
    differences = means["node-depth"] - means["pruefer"]
    method = "Node-depth minus Prüfer, in edges. One observation per random instance."

    def by_size(measure: str) -> list[Comparison]:
        return [
            Comparison(f"{MEASURE_NAMES[measure]}, n = {n}", own, high=0)
            for n, own in differences[measure].groupby("n")
        ]

    shallow = by_size("depth") + by_size("true_diameter")
    return [
        Claim("The initializer favours shallow, short trees (3.1)", method, shallow),
        Claim("The initializer favours stars (3.1)", method, by_size("star_distance")),
        Claim(
            "The initializer does not favour the MST (3.1)",
            method,
            [
                Comparison(
                    "Distance from the MST, all sizes", differences["mst_distance"], *SAME_SHAPE
                )
            ],
        ),
    ]


def mutation_claim(walks: pd.DataFrame, samples: pd.DataFrame) -> Claim:
    """Return the claim of section 3.2, that PAO and CAO leave uniform random trees uniform."""
    pruefer = samples[(samples["initialization"] == "pruefer") & samples["n"].isin(walks["n"])]
    unbiased = pruefer.pivot(index="number", columns="measure", values="mean")
    late = walks[walks["iteration"] > walks["iteration"].max() / 2]
    comparisons = [
        Comparison(
            f"{operator.upper()}: {name}",
            own.groupby("number")[measure].mean() - unbiased[measure],
            *SAME_SHAPE,
        )
        for operator, own in late.groupby("operator", sort=False)
        for measure, name in MEASURE_NAMES.items()
    ]
    method = (
        "A population's mean over the second half of its walk, minus the mean of Table 1's Prüfer "
        "trees for the same instance, in edges. One observation per population."
    )
    return Claim("The mutations are unbiased (3.2)", method, comparisons)


def initialization_claims(runs: pd.DataFrame) -> list[Claim]:
    """Return the four claims on whether the biased start (EANR) beats the unbiased one (EANP).

    Each run number is an independent repetition of the whole study, and so gives one observation.
    `verdicts` relies on the order of the claims.
    """
    keys = ["instance", "n", "effective_k", "run"]
    # Other algorithms may have run on instances that these two cannot take.
    runs = runs[runs["algorithm"].isin(PAPER_ALGORITHMS)]
    weights = runs.drop_duplicates([*keys, "algorithm"]).pivot(
        index=keys, columns="algorithm", values="weight"
    )
    ratios = _log_ratio(weights, "eanr", "eanp").reset_index(name="ratio")
    if not {"eanr", "eanp"} <= set(weights.columns):
        ratios = ratios.iloc[:0]
    tight = ratios[ratios["effective_k"] < TIGHT_BELOW]
    loose = ratios[ratios["effective_k"] >= TIGHT_BELOW]
    method = (
        "EANR's weight above EANP's, as a geometric mean over instances and bounds; bounds above "
        "n - 1 count once. One observation per run number, so it speaks of these instances only."
    )

    def by_size(cells: pd.DataFrame, low: float, high: float) -> list[Comparison]:
        groups = {"All sizes": cells} | {f"n = {n}": own for n, own in cells.groupby("n")}
        return [Comparison(name, _by_run(own), low, high, "%") for name, own in groups.items()]

    typical = [
        Comparison(subject, _excess_of_instance3(own), -ANALOGOUS_PERCENT, ANALOGOUS_PERCENT, "%")
        for subject, own in (("k < 15", tight), ("k >= 15", loose))
    ]
    no_gain = Comparison("All bounds", _by_run(ratios), low=-SAME_WEIGHT_PERCENT, unit="%")
    return [
        Claim("EANP is better for k < 15 (4.1)", method, by_size(tight, 0, np.inf)),
        Claim(
            "EANR is slightly better for larger k (4.1)",
            method,
            by_size(loose, -SLIGHTLY_PERCENT, 0),
        ),
        Claim(
            "Instance 3 is typical of the rest (4.1)",
            "EANR above EANP on instance 3, minus the same on the other instances. "
            "One observation per run number.",
            typical,
        ),
        Claim("The biased initializer brings no systematic gain (4.1, 5)", method, [no_gain]),
    ]


def rival_claims(rival_runs: pd.DataFrame | None) -> list[Claim]:
    """Return the two claims that compare EANR with its rivals, in weight and in steps.

    Without `rival_runs`, the first rests on the published weights and the second is not tested.
    """
    if rival_runs is None:
        rows, weight = read_published("table2"), "best"
        origin = "published"
        method = "Published best weights, because the target rivals has not run."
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
    heavier = Claim(
        f"EANR is slightly worse than the rivals (4.1), on {origin} figures",
        method,
        against_rivals(weight, 0, SLIGHTLY_PERCENT),
    )
    quicker = Claim(
        "EANR needs far fewer steps than the rivals (4.1)",
        method,
        against_rivals("evaluations", -np.inf, FAR_FEWER_PERCENT),
    )
    return [heavier, _without_data(quicker) if rival_runs is None else quicker]


def _without_data(claim: Claim) -> Claim:
    """Return the claim without observations, so that it is not tested.

    Its comparisons still count towards the Bonferroni correction, so that the other intervals do
    not depend on whether the target `rivals` has run.
    """
    reason = (
        "The published counts of EANR and of its rivals are probably not on one scale, so they "
        "support no verdict. The target rivals counts all of them alike, and tests this claim."
    )
    comparisons = [
        replace(each, subject=each.subject.removesuffix(", published"), observations=[])
        for each in claim.comparisons
    ]
    return Claim(claim.statement, reason, comparisons, tested_by="rivals")


def _log_ratio(values: pd.DataFrame, first: str, second: str) -> pd.Series:
    pair = values.reindex(columns=[first, second]).astype(float)
    return np.log(pair[first] / pair[second])


def _by_run(ratios: pd.DataFrame) -> pd.Series:
    """Return the mean ratio for each run number, or NaN if a run is infeasible or missing."""
    return ratios.groupby("run")["ratio"].mean(skipna=False)


def _excess_of_instance3(ratios: pd.DataFrame) -> pd.Series:
    numbers = ratios["instance"].map(lambda name: (parse_name(name) or (0, 0))[1])
    third, rest = ratios[numbers == FIGURE9_INSTANCE], ratios[~numbers.isin([0, FIGURE9_INSTANCE])]
    sizes = set(third["n"]) & set(rest["n"])
    return _by_run(third[third["n"].isin(sizes)]) - _by_run(rest[rest["n"].isin(sizes)])

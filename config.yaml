# These settings give the study of de Lima, Rothlauf and Delbem (GECCO 2008). A file given with
# --configfile needs only the settings that differ. A search is all the runs of one algorithm on
# one instance with one diameter bound. docs/study.md describes the targets and their outputs.

# An instance is a built-in name, the path of a file, or a path with options for reading it, such as
#   - {path: data/depots.csv, metric: manhattan}
# It may also have `bounds` of its own, `roots`, from which its bounds then count hops, and a
# `max_degree`. The rules of docs/networks.md are `max_length`, `root_degree`, `gateways`, `sites`,
# `built`, `forbid` and `drop_unreachable`.
instances: [
  estein50-1, estein50-2, estein50-3, estein50-4, estein50-5,
  estein100-1, estein100-2, estein100-3, estein100-4, estein100-5,
  estein250-1, estein250-2, estein250-3, estein250-4, estein250-5,
  estein500-1, estein500-2, estein500-3, estein500-4, estein500-5,
  estein1000-1, estein1000-2, estein1000-3, estein1000-4, estein1000-5,
]

# The diameter bounds k, in edges. On an instance of n nodes, a bound above n - 1 means n - 1.
bounds: [5, 7, 10, 15, 20, 25, 35, 50, 70, 100]

# The algorithms to run. These two are the paper's evolutionary algorithm (EA), started from random
# node-depth lists (eanr) and from Pruefer numbers (eanp). docs/algorithms.md lists the others. An
# entry may also be a variant, a Python function or a program, as docs/experiments.md explains:
#   - {name: eanr-t2, algorithm: eanr, parameters: {tournament: 2}}
#   - {name: mine, function: "my_search.py:search", time_limit: 5}
#   - {name: theirs, command: "./their-solver {instance} {k} {seed} {time_limit} {tree}"}
algorithms: [eanr, eanp]

# The most seconds for each run of those algorithms, unless an entry has its own. With null, a
# built-in algorithm has no limit, and a function or a program has 600 seconds.
time_limit: null

# The number of runs in each search. If you raise it, only the new runs are computed.
runs: 10

# Every run's seed derives from this one.
seed: 1

# Changes to the algorithms' default parameters, such as {eanr: {tournament: 3}}.
parameters: {}

# The number of MPI processes that share the runs of a search, or of a batch of searches. Results do
# not depend on it, and 1 needs no MPI. auto means every core, or 2 in a job that the study submits.
# It means fewer if there is little work, and 1 if MPI is not installed.
ranks: auto

# The command that starts the ranks, without -n, such as "srun --mpi=pmix". auto finds the one that
# fits the MPI library.
launcher: auto

# The settings for --profile slurm. docs/cluster.md explains them.
slurm:
  # The account and partition to submit to. null leaves the choice to Snakemake and Slurm.
  account: null
  partition: null
  # Searches share a submission, called a batch, until it holds about this many seconds of work for
  # each rank. With 0, every search is a job of its own, also on your own machine.
  batch_seconds: 60

# The target `compare` compares `algorithms` with each other and with the best known trees.
# docs/compare.md explains it.
compare:
  # Where bdmst has no best known tree for an instance and bound, one run of `exact` seeks the
  # optimum for at most this many seconds. With null, the best of the compared runs stands in.
  reference_seconds: 30
  # A figure shows the share of runs that reach each of these gaps. 0.01 means 1% above the best.
  target_gaps: [0.2, 0.05, 0.01, 0]

# The study of bias (the paper's section 3): which shapes of tree the initializers and the mutations
# favour.
bias:
  # The numbers of nodes in Table 1. Figure 8 uses the largest.
  sizes: [15, 20, 25, 30, 50, 100]
  # The number of instances with random weights for each size.
  instances: 10
  # The number of trees that each initializer draws on each instance.
  trees: 10000
  # Figure 8 mutates each member of a population once per iteration.
  population: 300
  iterations: 3000

# The target `verdicts` tests the paper's claims again. It repeats the study of bias and the
# searches of the paper's EA, from the seed after `seed`.
verdicts:
  # The number of runs in each search.
  runs: 100
  # The paper leaves parts of its EA open. The searches with bounds below 15 are repeated, with
  # `reading_runs` runs each, under each interpretation in `readings`, which is a name and the
  # parameters that it changes. docs/readings.md explains them.
  reading_runs: 20
  readings:
    replace-parent: {replace: parent}
    tournament-of-2: {tournament: 2}
    no-tournament: {tournament: 1}
    pao-only: {cao_share: 0}
    diameter-violation: {violation: diameter}

# The target `rivals` runs these algorithms on the rows of the paper's Table 2. A row is an instance
# with one bound, and is run only if `instances` has that instance.
rivals:
  algorithms: [
    eanr, jr-pea, pea-i, jr-esea, j-pea, j-rkea, gruber-vns, gruber-ea, gruber-aco,
    ottc, ir, cbtc, cbtc-i, rgh, rgh-i,
  ]
  # The number of runs in each search. Larger rows get fewer, as a run at n = 1000 takes up to two
  # minutes.
  runs: 5
  runs_above_250_nodes: 1
  # These algorithms skip the rows with more nodes, for which they have no published weights.
  most_nodes: {gruber-vns: 500, gruber-ea: 500, gruber-aco: 500}

# The target `encodings` compares encodings of trees in bias, locality and performance.
# docs/encodings.md explains them.
encodings:
  # The encodings to compare. Give a list, or all for the built-in ones and those in the folder that
  # the environment variable BDMST_ENCODINGS names.
  names: all
  # Bias and locality are sampled on instances with random weights, up to each encoding's largest n.
  sampling:
    # The numbers of nodes at which the initial trees and single mutations are measured.
    sizes: [10, 25, 50, 100, 250, 500, 1000]
    # The number of instances for each size.
    instances: 5
    # The number of trees drawn on each instance, and also of single mutations made.
    trees: 4000
    # As in Figure 8, each member of a population of trees with `walk_nodes` nodes is mutated once
    # per iteration.
    walk_nodes: 100
    population: 300
    iterations: 3000
  # The paper's EA runs with each encoding on Table 2's rows, and stops after this many times n
  # children.
  evaluations_per_node: 3000
  # The number of runs in each search, on the small rows and on the large ones.
  runs: 5
  runs_above_100_nodes: 1
  # The experiment on two other problems has the same evaluations per node. For each problem it has
  # `runs` times `sampling.instances` instances.

# The target `records` seeks the best trees, with the default solver, and a lower bound for each. It
# covers Table 2's rows, and every one of `bounds` on the instances of Figure 9.
records:
  # Each row has one run on `threads` threads. It lasts `seconds`, or `seconds_per_node` times n if
  # that is less.
  threads: 2
  seconds: 60
  seconds_per_node: 0.06
  # The other points of Figure 9 get this share of that time.
  curve_share: 0.25
  # The time limit for each lower bound, which also has `threads` threads, and its limit of memory in
  # GB. A row counts as proven only once the checker has confirmed its certificate.
  bound_seconds: 600
  memory_limit: 3
  # The bounds of Figure 9's other points stop after this time, if that is sooner.
  curve_bound_seconds: 60
  # Up to this many nodes, the bound tries to prove the optimum. Above, it uses dual ascent alone.
  prove_up_to_nodes: 1000
  # A folder with the MiniZinc Challenge's instances as edge lists, whose known optima check our
  # proofs. With null, that check is skipped. docs/bounds.md says more.
  minizinc: null

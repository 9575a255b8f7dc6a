# The paper's study. A file given with --configfile needs only the settings that differ.

# Built-in names, or your own files: a path, or a mapping of `path` and reading options, such as
#   - {path: data/depots.csv, metric: manhattan}
instances: [
  estein50-1, estein50-2, estein50-3, estein50-4, estein50-5,
  estein100-1, estein100-2, estein100-3, estein100-4, estein100-5,
  estein250-1, estein250-2, estein250-3, estein250-4, estein250-5,
  estein500-1, estein500-2, estein500-3, estein500-4, estein500-5,
  estein1000-1, estein1000-2, estein1000-3, estein1000-4, estein1000-5,
]

# Diameter bounds. One above n - 1 means n - 1.
bounds: [5, 7, 10, 15, 20, 25, 35, 50, 70, 100]

# The paper's EA with each initialization. docs/algorithms.md lists the other names.
algorithms: [eanr, eanp]

# Runs per instance, bound and algorithm. Raising it computes only the new ones.
runs: 10

# Every run's seed derives from this one.
seed: 1

# Parameters by algorithm, such as {eanr: {tournament: 3}}. The defaults hold for the rest.
parameters: {}

# MPI ranks per job. Results do not depend on it. 1 needs no MPI. auto is 2, or 1 if MPI is not
# installed or a job or batch would take less than three seconds.
ranks: auto

# The command that starts the ranks, without -n, such as "srun --mpi=pmix". auto finds the one that
# fits the MPI library.
launcher: auto

# Used with --profile slurm.
slurm:
  # null leaves the choice to the cluster.
  account: null
  partition: null
  # Searches share a submission until it holds about this many seconds of work for each rank.
  # With 0, every search is a submission of its own, and locally a process of its own.
  batch_seconds: 60

# The paper's section 3.
bias:
  # Table 1 has these sizes; Figure 8 uses the largest.
  sizes: [15, 20, 25, 30, 50, 100]
  # Random-weight instances per size.
  instances: 10
  # Trees per instance and initializer.
  trees: 10000
  # Figure 8 mutates each member of a population once per iteration.
  population: 300
  iterations: 3000

# The target `verdicts`: the bias study and the paper's EA again, from the seed after `seed`.
verdicts:
  runs: 100
  # The bounds below 15 are repeated under these other readings of the EA: see docs/readings.md.
  reading_runs: 20
  readings:
    replace-parent: {replace: parent}
    tournament-of-2: {tournament: 2}
    no-tournament: {tournament: 1}
    pao-only: {cao_share: 0}
    diameter-violation: {violation: diameter}

# The target `rivals`: Table 2's rows, as far as `instances` has them.
rivals:
  algorithms: [
    eanr, jr-pea, pea-i, jr-esea, j-pea, j-rkea, gruber-vns, gruber-ea, gruber-aco,
    ottc, ir, cbtc, cbtc-i, rgh, rgh-i,
  ]
  runs: 5
  # A run at n = 1000 takes up to two minutes.
  runs_above_250_nodes: 1
  # Larger rows are left out. No weights are published for these at n = 1000.
  most_nodes: {gruber-vns: 500, gruber-ea: 500, gruber-aco: 500}

# The target `encodings`: see docs/encodings.md.
encodings:
  # A list, or all: the built-in ones and those in the folder that BDMST_ENCODINGS names.
  names: all
  # On instances with random weights, up to the size that each encoding can bear.
  sampling:
    # The sizes for the bias of the initializer and for locality.
    sizes: [10, 25, 50, 100, 250, 500, 1000]
    instances: 5
    # Per size and instance: the trees drawn, and the single mutations made.
    trees: 4000
    # Figure 8's walk.
    walk_nodes: 100
    population: 300
    iterations: 3000
  # The paper's EA with each encoding on Table 2's rows, for this many times n children.
  evaluations_per_node: 3000
  runs: 5
  runs_above_100_nodes: 1

# The target `records`: the default solver and a lower bound on Table 2's rows, and at every one of
# `bounds` on the instances of Figure 9.
records:
  # One run per row, of `seconds` or of `seconds_per_node` times n, whichever is less.
  threads: 2
  seconds: 60
  seconds_per_node: 0.06
  # The other points of Figure 9 get this share of that time.
  curve_share: 0.25
  # The time limit for each lower bound. Up to this size, it tries to prove the optimum.
  bound_seconds: 60
  prove_up_to_nodes: 1000
  # A folder with the MiniZinc Challenge's instances as edge lists: see docs/bounds.md.
  minizinc: null

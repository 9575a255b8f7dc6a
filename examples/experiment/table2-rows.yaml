# Four algorithms at equal time on the 25 rows of the paper's Table 2: `make compare`.
instances:
  - {path: estein50-1, bounds: [5]}
  - {path: estein50-2, bounds: [5]}
  - {path: estein50-3, bounds: [5]}
  - {path: estein50-4, bounds: [5]}
  - {path: estein50-5, bounds: [5]}
  - {path: estein100-1, bounds: [10]}
  - {path: estein100-2, bounds: [10]}
  - {path: estein100-3, bounds: [10]}
  - {path: estein100-4, bounds: [10]}
  - {path: estein100-5, bounds: [10]}
  - {path: estein250-1, bounds: [15]}
  - {path: estein250-2, bounds: [15]}
  - {path: estein250-3, bounds: [15]}
  - {path: estein250-4, bounds: [15]}
  - {path: estein250-5, bounds: [15]}
  - {path: estein500-1, bounds: [20]}
  - {path: estein500-2, bounds: [20]}
  - {path: estein500-3, bounds: [20]}
  - {path: estein500-4, bounds: [20]}
  - {path: estein500-5, bounds: [20]}
  - {path: estein1000-1, bounds: [25]}
  - {path: estein1000-2, bounds: [25]}
  - {path: estein1000-3, bounds: [25]}
  - {path: estein1000-4, bounds: [25]}
  - {path: estein1000-5, bounds: [25]}
algorithms: [anneal, gruber-vns, pea-i, eanr]
runs: 4
time_limit: 4
# Otherwise these three would stop when they stagnate, and leave some of their time unused.
parameters:
  gruber-vns: {patience: 1000000000000}
  pea-i: {patience: 1000000000000}
  eanr: {patience: 1000000000000}

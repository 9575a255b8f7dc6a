# `make quick` uses these settings for a study of under a minute.
instances: [estein50-1, estein50-2, estein50-3, estein100-3]
bounds: [5, 10, 25]
runs: 4
bias: {sizes: [15, 30], trees: 1000, population: 100, iterations: 300}

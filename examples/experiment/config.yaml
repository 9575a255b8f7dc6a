instances: [
  estein100-1, estein100-2, estein100-3, estein100-4, estein100-5,
  estein250-1, estein250-2, estein250-3, estein250-4, estein250-5,
]
bounds: [10]
runs: 2
compare: {reference_seconds: 15}
time_limit: 0.3
algorithms:
  - anneal
  - {name: eanr-t2, algorithm: eanr, parameters: {tournament: 2}}
  - {name: random-orders, function: "my_search.py:search"}
  - {name: swaps, command: "./swap_search {instance} {k} {seed} {time_limit} {tree}"}

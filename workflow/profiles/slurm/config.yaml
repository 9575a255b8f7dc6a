# Account, partition, launcher and ranks are settings of the study: see config.yaml.
executor: slurm
jobs: 500
# Each retry doubles the time and memory requested, and resumes from the saved runs.
retries: 2
keep-going: true
rerun-incomplete: true
scheduler: greedy
latency-wait: 60
# With --wrap, the submitting shell would expand a $ in a path.
slurm-pass-command-as-script: true

# Snakemake's options for `bdmst study --profile slurm`.
# Account, partition, launcher and ranks are settings of the study: see config.yaml.
executor: slurm
jobs: 500
# Each retry doubles the time and memory requested, and resumes from the saved runs.
retries: 2
keep-going: true
rerun-incomplete: true
scheduler: greedy
latency-wait: 60
# The wait grows by 10 seconds after each look that finds no job finished.
slurm-init-seconds-before-status-checks: 10
# Otherwise the command goes to sbatch --wrap, and the submitting shell expands a $ in a path.
slurm-pass-command-as-script: true

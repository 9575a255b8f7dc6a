"""Doing the jobs: under Snakemake, on MPI ranks, and on Slurm."""

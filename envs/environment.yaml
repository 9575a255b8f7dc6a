# conda env create -f envs/environment.yaml && conda activate bdmst && pip install .
name: bdmst
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - c-compiler
  - make
  - mpich
  - mpi4py
  - pip
  - pip:
      - -r requirements.txt

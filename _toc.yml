format: jb-book
root: notebooks/index
parts:
  - caption: What held up
    numbered: 1
    chapters:
      - file: notebooks/verdicts
      - file: book/errata
      - file: book/explorer
  - caption: The setting
    numbered: 1
    chapters:
      - file: notebooks/problem
      - file: notebooks/algorithms
      - file: book/notation
  - caption: The theorems
    numbered: 1
    chapters:
      - file: notebooks/theorem_1
      - file: notebooks/theorem_3
      - file: notebooks/theorem_4
      - file: notebooks/theorem_6
  - caption: What the proofs leave out
    numbered: 1
    chapters:
      - file: notebooks/bounds
      - file: notebooks/run_times
      - file: notebooks/stepping_stones
      - file: notebooks/prediction
      - file: notebooks/why_archive
  - caption: The experiments
    numbered: 1
    chapters:
      - file: notebooks/tables_4_5
      - file: notebooks/tables_4_5_readings
      - file: notebooks/tsp_fronts
      - file: notebooks/tsp_tables
      - file: notebooks/tsp_sweep
  - caption: Beyond the paper
    numbered: 1
    chapters:
      - file: notebooks/benchmarks
      - file: notebooks/own_problem
      - file: notebooks/own_rule
  - caption: Reference
    numbered: 1
    chapters:
      - file: book/rerun
      - file: book/api
      - file: book/cli
      - file: book/files
      - file: book/store
      - file: book/performance
      - file: book/limits
      - file: book/code
      - file: book/bibliography

version: 1
verdicts:
  ucc-1: reproduced

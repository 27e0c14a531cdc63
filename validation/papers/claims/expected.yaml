# Written by `decider validate papers --stable`: the verdicts on which 4 sets of 5 seeds
# agree at the quick size.
version: 1
verdicts:
  cdbpc-1: not reproduced
  cdbpc-2: not reproduced
  cdbpc-3: not reproduced
  cdbpc-4: not reproduced
  cdbpc-5: reproduced
  cdbpc-6: reproduced
  cdbpc-7: not reproduced
  cdbpc-8: not reproduced
  cdbpc-9: not reproduced
  cdbpc-11: reproduced
  cdbpc-12: reproduced
  cdbpc-13: not reproduced
  cdbpc-14: not reproduced
  cdbpc-15: not reproduced
  cdbpc-16: not reproduced
  cdbpc-17: not reproduced
  cpbsc-1: reproduced
  cpbsc-2: not reproduced
  cpbsc-3: not reproduced
  cpbsc-4: direction only
  cpbsc-6: not reproduced
  cpbsc-9: cannot hold
  cpbsc-10: cannot hold
  cpbsc-11: reproduced
  cpbsc-12: not reproduced
  cpbsc-13: not reproduced
  cpbsc-14: cannot hold
  cpbsc-15: direction only
  cpbsc-16: not reproduced
  cpbsc-17: not reproduced
  cpbsc-19: direction only
  cpbsc-21: not reproduced
  cpbsc-22: cannot hold
  cpbsc-23: not reproduced
  cpbsc-24: not reproduced
  cpbsc-25: cannot hold
  cpbsc-26: cannot hold
  cpbsc-27: reproduced
  ccmcm-2: reproduced
  ccmcm-3: reproduced
  ccmcm-4: reproduced
  dcds-1: cannot hold
  dcds-2: cannot hold
  dcds-3: direction only
  dcds-4: cannot hold
  dcds-5: cannot hold
  dcds-6: direction only
  dcds-7: cannot hold
  dcds-8: cannot hold
  dcds-9: direction only
  dcds-10: cannot hold
  dcds-11: cannot hold
  dcds-12: direction only
  dcds-13: not reproduced
  dcds-14: not reproduced
  dcds-15: reproduced
  dcds-16: not reproduced
  ucc-1: reproduced
  ucc-2: reproduced
  ucc-3: reproduced
  ucc-4: reproduced
  ucc-5: cannot hold
  ucc-6: direction only
  ucc-7: direction only
  ucc-8: direction only
  ucc-9: reproduced
  ucc-10: reproduced
  ucc-11: reproduced
  ucc-13: not testable
  ucc-14: not testable
  ucc-15: not testable
  ucc-16: not testable
  ucc-17: not testable
  ucc-18: not testable
  ucc-19: not testable
  ucc-20: not testable
  ucc-21: not testable
  ucc-22: not testable
  ucc-23: not testable
  ucc-24: not testable
  ucc-25: not testable
  ucc-26: not testable
  ucc-27: not testable
  ucc-28: not testable
  ucc-29: not testable
  ucc-30: not testable
  ucc-31: not testable
  ucc-32: not testable

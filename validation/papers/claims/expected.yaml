# Written by `decider validate papers --stable`: the verdicts on which 4 sets of 5 seeds
# agree at the quick size.
version: 1
verdicts:
  cdbpc-1: not reproduced
  cdbpc-2: not reproduced
  cdbpc-3: not reproduced
  cdbpc-4: not reproduced
  cdbpc-6: reproduced
  cdbpc-7: not reproduced
  cdbpc-8: not reproduced
  cdbpc-9: reproduced
  cdbpc-11: reproduced
  cdbpc-12: reproduced
  cdbpc-13: not reproduced
  cdbpc-14: not reproduced
  cdbpc-15: not reproduced
  cdbpc-16: not reproduced
  cdbpc-17: not reproduced
  cpbsc-1: reproduced
  cpbsc-2: reproduced
  cpbsc-3: not reproduced
  cpbsc-4: not reproduced
  cpbsc-5: reproduced
  cpbsc-7: not reproduced
  cpbsc-8: not reproduced
  cpbsc-9: not reproduced
  cpbsc-10: not reproduced
  cpbsc-13: not reproduced
  cpbsc-14: not reproduced
  cpbsc-16: not reproduced
  cpbsc-17: not reproduced
  cpbsc-18: not reproduced
  cpbsc-19: not reproduced
  cpbsc-20: direction only
  cpbsc-21: reproduced
  cpbsc-22: not reproduced
  cpbsc-23: not reproduced
  cpbsc-25: not reproduced
  cpbsc-26: not reproduced
  cpbsc-27: direction only
  ccmcm-2: reproduced
  ccmcm-3: reproduced
  dcds-1: direction only
  dcds-2: not reproduced
  dcds-3: direction only
  dcds-4: direction only
  dcds-5: not reproduced
  dcds-6: direction only
  dcds-7: direction only
  dcds-8: not reproduced
  dcds-9: direction only
  dcds-10: direction only
  dcds-11: not reproduced
  dcds-12: direction only
  dcds-13: not reproduced
  dcds-14: not reproduced
  dcds-15: reproduced
  dcds-16: not reproduced
  ucc-1: reproduced
  ucc-2: reproduced
  ucc-3: reproduced
  ucc-4: reproduced
  ucc-5: direction only
  ucc-6: direction only
  ucc-7: direction only
  ucc-8: direction only
  ucc-9: reproduced
  ucc-10: reproduced
  ucc-11: reproduced
  ucc-12: reproduced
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

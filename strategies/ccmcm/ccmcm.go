package ccmcm

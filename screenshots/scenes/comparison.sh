# The comparison view on its first case, with miters and flat caps, bent until lyon departs from the definition.
start
key ctrl+k
click 1099 250 1099 286
drag 470 398 440 483 385 558
drag 357 343 360 333 365 323
click 1132 500
hover 246 250
shot comparison

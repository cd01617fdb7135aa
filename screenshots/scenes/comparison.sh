# The comparison view on its first case, with miters and flat caps, bent until lyon departs from the definition.
start
key ctrl+k
click 1099 250 1099 286
drag 467 385 440 470 385 545
drag 357 329 360 320 365 310
click 1132 500
hover 246 237
shot comparison

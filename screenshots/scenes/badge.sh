# A badge of rings, dots, words round a ring, a star, a banner and gradients.
start badge.mapsketch

# Two rings on one centre.
key o
click 180 48 237 48
drag 526 428 526 128
drag 526 428 526 218
key k
click 1184 118 526 170 1162 97 526 400

# One dot, repeated in a ring.
key o
drag 526 243 526 251
key k
click 1030 76 526 243
key v
click 526 243 117 15 180 43 1180 103
key Return

# Words over the inner ring, and words under it.
key t
click 526 219
write 'NORTH STAR'
click 1030 76 255 48
field 358 48 14
field 1110 379 7
field 1075 352 12
key Return
click 526 637
write 'HIKING CLUB'
key Return
click 1038 408
field 1110 379 7

# A radial gradient for the sky, and a star with a linear one.
key Escape d
click 208 48
drag 526 428 736 428
key y
drag 526 385 526 275
key k
click 1074 97 526 385
key d
click 150 48
drag 526 300 526 470
click 1096 76

# A rounded banner with its words.
key r
click 237 48
field 430 48 4
drag 526 520 660 548
key k
click 1052 97 526 520
key t
click 526 532
field 358 48 9
click 436 48
write 'SINCE 1974'
key Return ctrl+s

# The words stay text.
click 470 173
key Return
hover 900 700
shot badge

# The Polygon panel, previewing a difference.
"$MAPSKETCH" run - -o bracket.mapsketch <<'SCRIPT'
layer Plate
path M20 20H120A25 25 0 0 1 120 70H75A15 15 0 0 0 60 85V100A20 20 0 0 1 20 100Z
fill 30 30 #c9d3df
layer Cutters
circle 40 100 10
circle 120 45 13
circle 20 20 16
path M55 38H88A7 7 0 0 1 88 52H55A7 7 0 0 1 55 38Z
rect 116 50 8 30
fill 40 100 #ffd166
fill 120 40 #ffd166
fill 120 54 #ffd166
fill 120 75 #ffd166
fill 20 20 #ffd166
fill 70 45 #ffd166
SCRIPT
start bracket.mapsketch
key v
click 1098 216 1135 246 # Polygon, Subtract
click 1100 334 1100 504 # A: the plate
click 1100 364 1100 530 # B: the cutters
hover 600 505
shot polygon

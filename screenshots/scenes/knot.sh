# The woven knot of the examples, with the weave tool in hand.
"$MAPSKETCH" run "$here/../assets/knot.txt" -o knot.mapsketch
start knot.mapsketch
key w
hover 900 700
shot knot

# The Make dialog: a cut with a kerf and an open outline, and then a badge in thread.
"$MAPSKETCH" run - -o panel.mapsketch <<'SCRIPT'
ink red 0.2
polygon 10 10 40 10 40 16 60 16 60 10 90 10 90 30 84 30 84 50 90 50 90 70 60 70 60 64 40 64 40 70 10 70
circle 22 22 4
circle 22 58 4
rect 68 34 6 12
rect 100 10 40 26 5
circle 120 23 6
line 100 44 140 44 140 70 100 70 100 45
ink blue 0.2
star 46 40 5 14 6
SCRIPT
start panel.mapsketch
key ctrl+m
shot make
stop

"$MAPSKETCH" run - -o badge.mapsketch <<'SCRIPT'
ink #17365c 3 round
circle 40 40 36
fill 40 40 #8fcbe8
ink none
path M4 30Q22 44 40 30T76 30
fill 40 15 #2f7fb8
circle 40 54 13
fill 40 54 #f6b931
ink white
text 20 15 13 Sailor
SCRIPT
start badge.mapsketch
key ctrl+m
click 1170 100 # Stitch
shot stitch

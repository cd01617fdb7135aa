# A floor plan at 1:50, with typed lengths.
THEME=dark start "floor plan.mapsketch"

# walk LENGTH ARROW ...: the sides of a line.
walk() { while (($#)); do write "$1" && key "$2" && shift 2; done; }
# box X Y SIZE: a rectangle or an ellipse, up and to the right of a point.
box() { click "$1" "$2" && hover $(($1 + 60)) $(($2 - 60)) && write "$3" && key Return; }

# The outside of the walls, and the rooms.
key g l
click 149 693
walk 200 Right 95 Up 60 Left 50 Up 140 Left 145 Down
click 167 674
walk 130 Right 135 Up 55 Left 65 Down 75 Left 70 Down
key r
box 167 391 70x60
box 678 674 55x85
key k
click 1030 118 156 523
click 1250 76 526 485
click 1118 76 300 296
click 1162 76 791 523

# Doors, windows and furniture.
key r
box 545 693 20x5
box 338 410 20x5
box 659 447 5x20
box 224 164 40x5
box 489 164 35x5
box 886 542 5x30
box 167 315 42x30
box 167 315 12x30
box 167 674 70x12
box 591 334 18x40
box 734 674 40x18
key o
box 262 580 30
key c
drag 545 674 621 599
holding ctrl click 568 621
key l
drag 621 674 621 599
key k
click 1030 76 583 684 375 400 668 410 190 258 810 640
click 1162 97 300 154 545 154 895 485
click 1140 97 269 258
click 1250 97 319 523 300 651
click 1052 97 625 258
key ctrl+s
sleep 6 # The notice of the save fades.

# A partition that is being typed.
key l
click 678 523
hover 829 523
write 35
shot floor-plan

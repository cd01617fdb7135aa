# A two-colour logo from circles, exported for a cutter.
start logo.mapsketch

# Six-fold symmetry, a large circle on its centre, and small ones through it.
click 1233 15 1226 75 700 15
key g o
click 190 48 275 48
drag 526 428 526 164
drag 526 296 526 428
click 1233 15 1107 75 700 15

key g k
click 595 388 526 348 457 388 457 468 526 508 595 468
click 717 318 526 208 335 318 335 538 526 648 717 538
click 1184 118
click 686 428 606 289 446 289 366 428 446 567 606 567
click 778 428 652 210 400 210 274 428 400 646 652 646
key ctrl+s

key ctrl+e
click 873 250 # DXF
key Return Return
test -s logo.dxf
sleep 6 # The notice of the export fades.
hover 900 700
shot logo

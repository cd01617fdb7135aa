# A poor scan of the whale, traced along its lines, coloured with the fill tool and exported.
# The scan is blurred, grainy, askew and unevenly lit: a JPEG of 200 pixels to the inch.
{ grep -v '^fill' "$here/../assets/cartoon-cel.txt" && echo 'fill 64.5 75.5 #1d2230'; } |
    "$MAPSKETCH" run - -o clean.png --width-px 1575
convert clean.png -background white -flatten -colorspace gray -blur 0x1.1 +level 18%,100% \
    \( -size 1181x1575 gradient:gray95-gray65 -rotate -90 \) -compose multiply -composite \
    -rotate 0.7 -shave 22x22 +repage -seed 1 -attenuate 0.45 +noise Gaussian \
    -units PixelsPerInch -density 200 -quality 70 whale.jpg

start
began=$SECONDS
key ctrl+i
write whale.jpg
key Return
pause 2
click 887 196 803 224
shot trace-dialog
click 943 638
key k
click 1162 76 560 200
click 1184 97 569 408 550 537
click 1030 76 450 560 404 424 320 240
click 1096 97 190 220
click 1140 97 520 680
key ctrl+e
pause 2
key Return
write whale.svg
key Return
pause 2
test -s whale.svg
echo "Traced, coloured and exported in $((SECONDS - began)) s; the editor's processor time is $(ps -o times= "$editor") s."
hover 1130 600
shot trace-filled

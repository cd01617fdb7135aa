# The king, with one member chosen on the canvas.
start "$here/../assets/king.compose"
key v
click 520 240
hover 640 16
shot composition

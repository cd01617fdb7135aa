# What a new user sees.
start
hover 640 16
shot first-screen

#!/bin/bash
# Makes the screenshots again, by using the editor with the mouse and keys on a virtual display.
#
#   screenshots/make.sh [SCENE...]     all of screenshots/scenes/ unless some are named
#
# Needs xvfb, xdotool and imagemagick. MAPSKETCH names the program to use; by default it is built.
# A scene is a few lines of the functions below. Places are pixels in a window of 1280 by 800.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)

if [[ -z ${ON_VIRTUAL_DISPLAY:-} ]]; then
    if [[ -z ${MAPSKETCH:-} ]]; then
        cargo build --manifest-path "$here/../Cargo.toml" --bin mapsketch
        MAPSKETCH=$here/../target/debug/mapsketch
    fi
    MAPSKETCH=$(realpath "$MAPSKETCH") ON_VIRTUAL_DISPLAY=1 WAYLAND_DISPLAY='' \
        exec xvfb-run -a -s '-screen 0 1280x800x24' "$0" "$@"
fi

# start [FILE]: opens the editor with fresh settings. THEME is light or dark.
start() {
    export MAPSKETCH_HOME
    MAPSKETCH_HOME=$(mktemp -d "$work/home.XXXX")
    echo "{\"theme\": \"${THEME:-light}\", \"system_dialogs\": false}" >"$MAPSKETCH_HOME/settings.json"
    "$MAPSKETCH" "$@" &
    editor=$!
    window=$(timeout 60 xdotool search --sync --onlyvisible --name ' - mapsketch$')
    xdotool windowmove "$window" 0 0 windowfocus --sync "$window"
    pause 3
}

stop() {
    if [[ -n ${editor:-} ]]; then
        kill "$editor" && wait "$editor" || true
    fi
    editor=
}

# pause [BEATS]: waits until the editor has slept for so many beats, however slow the machine is.
pause() {
    local quiet=0 tries=0
    while ((quiet < 3 * ${1:-1} && tries++ < 1000)); do
        sleep 0.04
        if grep -qs '^State:.[RD]' /proc/"${editor:-none}"/task/*/status; then quiet=0; else quiet=$((quiet + 1)); fi
    done
}

# key KEY...: as xdotool names them, such as l, ctrl+s or Return.
key() { for name; do xdotool key "$name" && pause; done; }

write() { xdotool type -- "$1" && pause; }

hover() { xdotool mousemove "$1" "$2" && pause; }

# click X Y [X Y ...]
click() { while (($#)); do hover "$1" "$2" && xdotool click 1 && pause && shift 2; done; }

# drag X Y X Y ...
drag() {
    hover "$1" "$2"
    local moves=()
    while (($#)); do moves+=(mousemove "$1" "$2") && shift 2; done
    xdotool mousedown 1 "${moves[@]}" mouseup 1
    pause
}

# curve X Y X Y X Y X Y ...: drags along cubics, each given by two handles and an end, as a hand would.
curve() {
    # shellcheck disable=SC2046
    drag $(awk -v list="$*" 'BEGIN {
        count = split(list, c)
        for (i = 1; i + 7 <= count; i += 6) for (step = 0; step <= 24; step++) for (axis = 0; axis < 2; axis++) {
            t = step / 24; u = 1 - t; k = i + axis
            printf "%.0f ", u^3 * c[k] + 3 * u^2 * t * c[k + 2] + 3 * u * t^2 * c[k + 4] + t^3 * c[k + 6]
        }
    }')
}

# field X Y TEXT: types a value into the field there.
field() { click "$1" "$2" && key ctrl+a && write "$3" && key Return; }

# holding KEY COMMAND...: such as `holding shift drag 1 2 3 4`.
holding() { xdotool keydown "$1" && "${@:2}" && xdotool keyup "$1"; }

# shot NAME: writes screenshots/NAME.png.
shot() { pause 3 && import -window root -strip "${OUT:-$here}/$1.png"; }

work=$(mktemp -d)
trap 'stop; rm -rf "$work"' EXIT
cd "$work"
scenes=("$@")
(($#)) || mapfile -t scenes < <(basename -s .sh "$here"/scenes/*.sh)
for scene in "${scenes[@]}"; do
    echo "$scene"
    # shellcheck source=/dev/null
    source "$here/scenes/$scene.sh"
    stop
done

#!/bin/sh
# An isentropic vortex crosses a wavy grid. Prints its errors, and writes vortex.png.
set -eu
run() {
    mo-solve euler --domain -8:8,-8:8 --map 'x+0.4*sin(pi*y/8), y+0.4*sin(pi*x/8)' \
        --let 'g=5/(2*pi)*exp((1-(x-t)^2-y^2)/2)' --let 'T=1-g^2/7' \
        --exact 'T^2.5, 1-y*g, (x-t)*g, T^3.5' -t 1 "$@"
}
run -n 32,64,128 --errors --time rk8 --cfl 0.8 -p 3
run -n 96 -o vortex.tsv --plot vortex.png

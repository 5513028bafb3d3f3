#!/bin/sh
# A pulse of sound spreads in a box with two walls and two open sides. Writes pulse.gif.
set -eu
mo-solve euler --domain -1:1,-1:1 --bc x=outflow,y=wall --let 'p=1+exp(-60*(x^2+(y+0.3)^2))/100' \
    --init '1.4*p^(1/1.4), 0, 0, p' -n 80 -t 1.6 --every 0.08 -p 7 -o pulse.tsv
gnuplot <<'EOF'
set terminal gif animate delay 12 size 480,420
set output 'pulse.gif'
set view map; set size square; set cbrange [0.999:1.001]; set xlabel 'x'; set ylabel 'y'
set palette defined (-1 '#2166ac', 0 'white', 1 '#b2182b')
do for [i=0:20] {
    set title sprintf('pressure, t = %.2f', 0.08 * i)
    splot 'pulse.tsv' index i using 1:2:6 with pm3d notitle
}
EOF

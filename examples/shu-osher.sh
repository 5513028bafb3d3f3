#!/bin/sh
# A Mach 3 shock runs into a density wave (Shu and Osher). Writes shu-osher.png.
set -eu
run() {
    mo-solve euler --domain -5:5 --bc x0=inflow,x1=outflow -t 1.8 "$@" \
        --init 'x<-4?3.857143:1+0.2*sin(5*x), x<-4?2.629369:0, x<-4?10.33333:1'
}
run -s weno5 -n 1600 -o fine.tsv
run -s weno5 -n 200 -o weno5.tsv
run -s l59 --shocks -n 200 -o l59.tsv
gnuplot <<'EOF'
set terminal pngcairo size 640,400 font ',11'
set output 'shu-osher.png'
set xlabel 'x'; set ylabel 'density'; set key bottom left; set xrange [-1:3]
plot 'fine.tsv' with lines lc 'gray50' title 'weno5, 1600 intervals', \
    'weno5.tsv' with linespoints pt 6 ps 0.7 lc '#e69f00' title 'weno5, 200', \
    'l59.tsv' with linespoints pt 7 ps 0.7 lc '#0072b2' title 'l59 --shocks, 200'
EOF

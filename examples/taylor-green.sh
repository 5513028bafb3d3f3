#!/bin/sh
# The Taylor-Green vortex at Re 1600 and Mach 0.1 on 64^3 nodes; about a minute. Prints the mean
# viscous dissipation, and writes taylor-green.png. The DNS of Dairay, Lamballais, Laizet and
# Vassilicos (2017) has 7.0756e-4 at t = 2.
set -eu
mo-solve euler -s c10 --domain '0:2*pi,0:2*pi,0:2*pi' --viscosity 1/1600 -n 64 -t 2 --every 0.25 \
    --let 'p0=100/1.4' --let 'p=p0+(cos(2*x)+cos(2*y))*(cos(2*z)+2)/16' \
    --init 'p/p0, sin(x)*cos(y)*cos(z), -cos(x)*sin(y)*cos(z), 0, p' --totals -o totals.tsv
awk 'BEGIN { print "# t\tdissipation" } !/^#/ { print $1 "\t" $8 / (2 * atan2(0, -1)) ^ 3 }' totals.tsv |
    tee dissipation.tsv
gnuplot <<'EOF'
set terminal pngcairo size 640,400 font ',11'
set output 'taylor-green.png'
set xlabel 't'; set ylabel 'dissipation'; set key top left; set xrange [0:2.1]
plot 'dissipation.tsv' with linespoints pt 7 title 'c10, 64^3', '-' with points pt 6 ps 2 title 'DNS'
2 7.0756e-4
e
EOF

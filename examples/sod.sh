#!/bin/sh
# Sod's shock tube. Writes sod.png.
exec mo-solve euler --init 'x<0.5?1:0.125, 0, x<0.5?1:0.1' --bc outflow --shocks -n 400 -t 0.2 \
    -o sod.tsv --plot sod.png

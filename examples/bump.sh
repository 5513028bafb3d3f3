#!/bin/sh
# Steady flow at Mach 0.5 over a bump in a channel. Writes bump.png.
exec mo-solve euler --steady --domain -1.5:1.5,0:1 --map 'x, y+exp(-25*x^2)*(1-y)/16' \
    --bc x=inflow,y=wall --init 1.4,0.5,0,1 -n 90x24 --history residuals.tsv -o bump.tsv --plot bump.png

#!/bin/sh
# Heat flows round a poor conductor, in steps 400 times the explicit limit. Writes heat.png.
exec mo-solve heat -k 'hypot(x-0.4,y-0.5)<0.2?0.01:1' --bc y=neumann --boundary 'x0=1-exp(-20*t)' \
    -n 200x200 --dt 0.0025 -t 0.5 -o heat.tsv --plot heat.png

#!/bin/sh
# usage: demo.sh [DIRECTORY [POINTS]]
# Designs Tolstykh's ninth-order multioperator, analyses it, and solves Burgers' equation with it.
set -eu
mkdir -p "${1:-.}"
cd "${1:-.}"
points=${2:-101}

mo-coeffs cud5 -M 5 --smin 0.835 --smax 15 --nodes uniform --mirror -o l59.table
echo 'Its sign, order, gain and largest step:'
mo-stability --time rk4 -p 4 l59.table

printf "\nErrors for Burgers' equation:\n"
mo-solve burgers -s l59.table --domain -1:1 --init '1+0.5*sin(pi*x)' -t 0.3 --split 1 --dt 1e-4 \
    -n 8,16,32,64,128,256 --errors -p 3 | grep -v '^#:'

mo-spectrum e6 c6 c16 l59 --plot spectrum.png -o spectrum.tsv
mo-coeffs cud5 -M 5 --smin "0.5:1.5:$points" --smax "2:20:$points" --nodes uniform |
    mo-stability --plot positivity.png -o positivity.tsv
printf '\nPictures: %s and %s\n' "${1:-.}/spectrum.png" "${1:-.}/positivity.png"

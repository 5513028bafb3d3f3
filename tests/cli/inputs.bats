#!/usr/bin/env bats
# The files of other programs, and the ways in which a table can mislead.
load helpers

cases() {
    python "$BATS_TEST_DIRNAME/inputs.py" "$1"
}

@test "separators of thousands" {
    cases thousands
}

@test "headers: units, quotes, and those that do not fit" {
    cases headers
}

@test "indices, row names and columns of words" {
    cases labels
}

@test "dates and times" {
    cases times
}

@test "missing values and their markers" {
    cases missing
}

@test "Tecplot, Grace, GROMACS, OpenFOAM, Fluent and LAMMPS" {
    cases simulations
}

@test "oscilloscopes" {
    cases oscilloscopes
}

@test "random time stamps agree with Python's" {
    python -c '
import datetime as dt, random
random.seed(1)
with open("stamps", "w") as stamps, open("seconds", "w") as seconds:
    for t in sorted(random.sample(range(-4 * 10**9, 8 * 10**9), 300)):
        zone = dt.timezone(dt.timedelta(minutes=15 * random.randint(-48, 56)))
        print(dt.datetime.fromtimestamp(t, zone).isoformat(), t, sep=",", file=stamps)
        print(t, 1, file=seconds)'
    mo-apply stamps >result
    agree 1e-9 result seconds
}

@test "large x keeps its last digits, in and out" {
    for i in 0 1 2 3 5; do echo "170000000000000${i}000 $i"; done >data
    mo-apply data >result
    each y <result | near 1e-15 0.001
    diff <(rows <result | cut -f 1) <(cut -d ' ' -f 1 data)
    mo-apply --at 1/2 data | rows | cut -f 1 | sed -n 1p | is 1700000000000000500
    printf '2024-02-13T22:25:45.00000000%dZ,%d\n' 1 1 2 2 4 4 | mo-apply >result
    each y <result | near 1e-12 1e9
    rows <result | cut -f 1 | last | is 1707863145.000000004
    seq 0 9999 | awk '{ printf "17000000%02d.%03d %d\n", $1 * 7 / 1000, $1 * 7 % 1000, $1 }' |
        mo-apply | each y | near 1e-12 1000/7
}

@test "--missing leaves cells out column by column, and keeps the places of the rest" {
    printf 't,a,b\n0,0,0\n1,1,\n2,-999,4\n3,9,6\n4,nan,NA\n5,25,10\n6,36,12\n' >data
    mo-apply --missing -999 data | rows | sed 's/nan/-1/' | within 1e-13 0 0 2 1 2 -1 2 -1 2 3 6 2 5 10 2 6 12 2
    mo-apply --missing -999 --at 1/2 data | each 'y - 2 * x' | within 1e-13 0 0 0
    mo-quad --missing -999 --cumulative -y b data | each 'y - x ^ 2' | within 1e-13 0 0 0 0 0
    printf '0\n1\nnan\n9\n16\n' | mo-apply --dx 1 --missing skip | each 'y - 2 * x' | within 1e-13 0 0 0 0
    sample 40 0 1 'sin(2 * pi * x)' | sed -e '$d' -e '1s/ .*/ nan/' -e '9s/ .*/ nan/' |
        mo-apply --periodic --missing skip | each 'y - 2 * pi * cos(2 * pi * x)' | below 1e-9
}

@test "--missing leaves holes in a grid, and each line does without them" {
    awk 'BEGIN { for (y = 0; y < 4; y++) for (x = 0; x < 6; x++)
        print x, y, (x == 2 && y == 1 || x == 5 && y > 0 ? -999 : x ^ 2 * (y + 1)) }' >grid
    mo-apply --axis x --missing -999 --error grid | rows >slopes
    awk '$3 == "nan" && $4 == "nan" { print $1, $2 }' slopes | is 2 1 5 1 5 2 5 3
    grep -v nan slopes | each 'z - 2 * x * (y + 1)' | within 1e-12 0
    mo-apply --axis y --missing -999 grid 2>warnings | rows >slopes
    grep -q '1 of the 6 lines' warnings
    grep -v nan slopes | each 'z - x ^ 2' | within 1e-12 0
    grep -c nan slopes | is 5
    run mo-apply --axis x --missing -999 --at 1/2 grid
    [[ $status = 1 && $output = *'at every node'* ]]
}

@test "nan in a .npy array is missing" {
    python -c 'import numpy; u = numpy.outer([1, 2], numpy.arange(5.0) ** 2); u[1, 2] = numpy.nan; numpy.save("u.npy", u)'
    says 1 'value 7 .* is nan; --missing skip' mo-apply --axis 1 --dx 1 u.npy
    mo-apply --axis 1 --dx 1 --missing skip u.npy | each z | sed 's/^.*nan/-1/' | sed 8d | within 1e-13 0 2 4 6 8 0 4 12 16
    says 1 'is nan' mo-solve poisson -n 1x4 --source @u.npy
}

@test "series in rows are mentioned" {
    python -c 'import numpy; x = numpy.linspace(0, 1, 21); numpy.save("rows.npy", [x, x + 0.01])'
    says 0 'transpose' mo-quad rows.npy
}

@test "a Tecplot zone with I and J is a grid" {
    printf 'VARIABLES = x y u\nZONE I=3 J=2\n0 0 0\n1 0 1\n2 0 2\n0 1 0\n1 1 2\n2 1 4\n' |
        mo-apply --axis x | column du | is 1 1 1 2 2 2
}

@test "gzip is read, and other packings are named" {
    sample 9000 0 1 'x ^ 2' >data
    (head -n 5000 data | gzip && tail -n +5001 data | gzip) >data.gz
    mo-quad <data.gz | column integral | near 1e-15 1/3
    head -c -9 data.gz >cut.gz
    says 1 'cut off' mo-quad cut.gz
    python -c '
import bz2, lzma, numpy
numpy.savez("data.npz", x=[1, 2])
open("data.bz2", "wb").write(bz2.compress(b"0 1"))
open("data.xz", "wb").write(lzma.compress(b"0 1"))'
    says 1 'unzip -p' mo-quad data.npz
    says 1 'bzip2 -dc' mo-quad data.bz2
    says 1 'xz -dc' mo-quad data.xz
}

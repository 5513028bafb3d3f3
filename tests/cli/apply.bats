#!/usr/bin/env bats
load helpers

WAVE='exp(x) * sin(5 * x)'
SLOPE='exp(x) * (sin(5 * x) + 5 * cos(5 * x))'

# stretched N EXPRESSION [FORMAT]: on a grid that is fine near 0, as in a channel.
stretched() {
    sample "$1" 0 1 "0 * (x = 1 - cos(pi * x / 2) + x / 50) + $2" "${3-}"
}

@test "closures keep the order up to the ends" {
    sample 64 0 1 "$WAVE" >data
    mo-apply -s c6 data | each "y - $SLOPE" | below 1e-6
    mo-apply -s c10 data | each "y - $SLOPE" | below 3e-11
    mo-apply -s l59 data | each "y - $SLOPE" | below 1e-8
    mo-apply data | each "y - $SLOPE" | below 3e-11
}

@test "periodic data, open and closed" {
    sample 32 0 1 'sin(2 * pi * x)' >closed
    head -n 32 closed | mo-apply --periodic -s c16 | each 'y - 2 * pi * cos(2 * pi * x)' | below 1e-13
    mo-apply --periodic=closed closed | each 'y - 2 * pi * cos(2 * pi * x)' | below 1e-12
    says 0 '--periodic=closed' mo-apply --periodic closed
}

@test "even and odd ends" {
    sample 16 0 'pi / 2' 'cos(x)' | mo-apply --ends even,odd -s c10 | each 'y + sin(x)' | below 1e-13
}

@test "a smooth stretched grid keeps a high order" {
    stretched 128 "$WAVE" >data
    mo-apply data | each "y - $SLOPE" | below 1e-9
    mo-apply --method mapping data | each "y - $SLOPE" | below 1e-9
    mo-apply --method local data | each "y - $SLOPE" | below 1e-9
}

@test "few digits lower the order, and the choice is reported" {
    stretched 64 "$WAVE" '%.4e %.4e' >data
    mo-apply data >result
    fact order <result | below 8
    each "y - $SLOPE" <result | below 0.03
}

@test "even derivatives keep their order on an uneven grid" {
    printf '%s\n' 0 1 3 4 7 8 12 | awk '{ print $1, $1 ^ 3 }' | mo-apply -d 2 | each 'y - 6 * x' | below 1e-11
}

@test "the metric term is not forgotten" {
    sample 40 -2 2 '(x = 1 - 2 / (exp(2 * x) + 1))' >data
    mo-apply -d 2 data | each y | below 1e-8
    mo-apply -d 2 --method mapping data | each y | below 1e-8
}

@test "mirrored and descending data give the mirrored result" {
    stretched 30 "$WAVE" >data
    mo-apply data | each y >straight
    tac data | mo-apply | each y | tac >descending
    tac data | awk '{ printf "%.17g %s\n", -$1, $2 }' | mo-apply | each -y | tac >mirrored
    agree 1e-9 straight descending
    agree 1e-9 straight mirrored
}

@test "a straight line has slope 1 in every row, at any order" {
    for order in 2 4 8 16; do
        sample 20 0 20 x | mo-apply --order $order | each y | within 1e-10 1
    done
    sample 1 0 1 x | mo-apply | each y | is 1 1
}

@test "a constant gives exactly zero" {
    sample 30 0 1 1e9 | mo-apply -d 4 --order 10 | each y | within 0 0
}

@test "an order that cannot be had is not changed in silence" {
    sample 30 0 1 'x ^ 3' >data
    says 2 even mo-apply --order 3 data
}

@test "staggered operators compose, at the right x" {
    sample 8 0 8 'x ^ 2' | mo-apply --at 1/2 >once
    each x <once | is 0.5 1.5 2.5 3.5 4.5 5.5 6.5 7.5
    mo-apply --at 1/2 once >twice
    each x <twice | is 1 2 3 4 5 6 7
    each y <twice | within 1e-12 2
}

@test "interpolation and extrapolation" {
    sample 64 0 1 "$WAVE" >data
    mo-apply -d 0 --at 1/2 data | each "y - $WAVE" | below 1e-12
    mo-coeffs sweep-extrap --params 0.05:0.2:4 | mo-apply -s - data >beyond
    each x <beyond | last | near 1e-15 66/64
    each "y - $WAVE" <beyond | below 1e-5
}

@test "a filter removes the sawtooth and keeps the long wave" {
    sample 64 0 1 'sin(2 * pi * x) + (j % 2 - 0.5)' | mo-apply --periodic=closed -s f10 |
        each 'y - sin(2 * pi * x)' | below 1e-12
}

@test "differences of the fluxes are the derivative" {
    sample 32 0 1 "$WAVE" >data
    for scheme in c6 l59; do
        mo-apply -s $scheme --flux data | each y | awk 'NR > 1 { printf "%.17g\n", 32 * ($1 - f) } { f = $1 }' >differences
        mo-apply -s $scheme data | each y >derivative
        agree 1e-10 differences derivative
    done
}

@test "a uniform x that was rounded in print is as good as --dx" {
    sample 300 0 1 'sin(x)' '%g %.17g' | mo-apply | each 'y - cos((NR - 1) / 300)' | below 1e-11
}

@test "an x that repeats, turns back or stands still is refused" {
    printf '0 1\n1 2\n1 3\n2 4\n' >data
    says 1 'data:3:' mo-apply data
    printf '0 1\n2 2\n1 3\n3 4\n' >data
    says 1 'data:3:' mo-quad data
    printf '0.1 1\n0.1 2\n0.1 3\n' >data
    says 1 '--dx' mo-apply data
}

@test "several columns and several blocks" {
    printf 't a b\n0 0 0\n1 1 2\n2 2 4\n\n\n0 0 0\n1 3 4\n2 6 8\n' >data
    mo-apply data | rows | is 0 1 2 1 1 2 2 1 2 0 3 4 1 3 4 2 3 4
    mo-apply -y b data | each y | is 2 2 2 4 4 4
}

@test "--axis on a gnuplot grid" {
    awk 'BEGIN { for (i = 0; i < 9; i++) { for (j = 0; j < 7; j++) print i, j / 2, i ^ 2 * (j / 2) ^ 3; print "" } }' >grid
    mo-apply --axis x grid | each 'z - 2 * x * y ^ 3' | below 1e-10
    mo-apply --axis y grid | each 'z - 3 * x ^ 2 * y ^ 2' | below 1e-10
}

@test "--axis on .npy arrays of any layout" {
    python -c '
import numpy
x, y, z = numpy.meshgrid(*(numpy.arange(n) for n in (9, 12, 10)), indexing="ij")
u = x**2 * y + y**2 * z**3
numpy.save("c.npy", u * 1.0)
numpy.save("f.npy", numpy.asfortranarray(u.astype(">i8")))
numpy.save("exact.npy", [2 * x * y, x**2 + 2 * y * z**3, 3 * y**2 * z**2])'
    for axis in 0 1 2; do
        mo-apply --axis $axis --dx 1 -o c$axis.npy c.npy
        mo-apply --axis $axis --dx 1 --order 4 -o f$axis.npy f.npy
    done
    python -c '
import numpy
for kind in "cf":
    print(abs([numpy.load(f"{kind}{a}.npy") for a in range(3)] - numpy.load("exact.npy")).max())' | below 1e-8
    head -c 300 c.npy >cut.npy
    says 1 'cut.npy' mo-apply --axis 0 --dx 1 cut.npy
}

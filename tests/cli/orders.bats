#!/usr/bin/env bats
# The choice of order, the estimates of error and the warnings, with default options.
load helpers

first() {
    sed -n 1p
}

# table WORD...: a row for each pair.
table() {
    printf '%s %s\n' "$@"
}

@test "a typed step with one odd row is not taken for rounding" {
    { seq 0 0.5 49 && echo 49.4; } | awk '{ print $1, 5 * $1 }' >data
    mo-apply data | each y | near 1e-12 5
    mo-quad data | column integral | near 1e-14 6100.9
}

@test "a short table does not oscillate" {
    sample 11 -5 5 '1 / (1 + x ^ 2)' >data
    mo-apply data | each y | first | within 0.012 0.0148
    mo-quad data | column integral | within 0.02 2.7468
}

@test "a corner near an end" {
    printf '%s\n' 1 2 3 4 5 3 1 | mo-apply --dx 0.5 | each y | sed 5d | within 1e-12 2 2 2 2 -4 -4
}

@test "a coarse logarithmic grid" {
    sample 12 -3 3 'exp(-(x = 10 ^ x))' | mo-quad >result
    column integral <result | within 0.02 0.999
    column error <result | below 0.5
    each '(y - 0.999) / z' <result | below 1
}

@test "an even derivative gets a high enough order" {
    sample 4096 0 '2 * pi' 'sin(x)' | mo-apply -d 2 --periodic=closed | each 'y + sin(x)' | below 7e-10
}

@test "symmetry does not fool the choice" {
    sample 12 0 1 'sin(pi * x)' | mo-apply | each y | first | within 1e-6 3.14159265359
}

@test "three rows get the parabola" {
    table 0 0 1 1 2 4 | mo-quad | column integral | near 1e-15 8/3
    table 0 0 1 1 2 4 | mo-apply | each y | within 1e-15 0 2 4
}

@test "a short table of a smooth function does get a high order" {
    sample 4 1.8 2.2 'x * exp(x)' '%g %.6f' | mo-apply | each 'y - (1 + x) * exp(x)' | below 0.01 0.005 0.001 0.005 0.01
}

@test "a kink or a jump costs nothing away from itself" {
    sample 1000 0 1 'sin(3 * x) + (x > 0.9) * (x - 0.9)' | mo-apply | each 'y - 3 * cos(3 * x)' | sed -n 101p | below 1e-12
    for step in '(x > 0.413)' '(x > 0.413) * (x - 0.413)'; do
        sample 100 0 1 "sin(3 * x) + $step" | mo-apply -d 2 | each 'y + 9 * sin(3 * x)' | below 1e-7
    done
    sample 100 0 1 'sin(3 * x) + (x > 0.413) * (x - 0.413)' | mo-quad |
        each 'y - (1 - cos(3)) / 3 - 0.587 ^ 2 / 2' | below 1e-12
}

@test "data that are simple in the index go through the mapping" {
    sample 40 0 4 '0 * (x = exp(x)) + log(x)' | mo-apply >result
    fact method <result | is mapping
    each 'x * y - 1' <result | below 1e-9
}

@test "a result that is all rounding brings one warning, with any order" {
    sample 4000 0 2 'sin(x)' '%g %g' >data
    says 0 'noise.*--smooth' mo-apply -d 2 data
    says 0 'noise.*--smooth' mo-apply -d 2 --order 4 data
    says 0 'noise.*--smooth' mo-apply -d 2 --error -y 2,2 data
}

@test "a table that is too coarse brings a warning, and an exact zero none" {
    sample 8 0 1 'sin(20 * x)' >data
    says 0 'too far apart' mo-apply -d 2 data
    sample 6 0 1 'exp(-400 * (x - 0.45) ^ 2)' >data
    says 0 'too far apart' mo-quad data
    sample 50 0 1 'x / 3' | mo-apply -d 2 2>stderr | each y | below 1e-10
    mo-quad -f 'sin(2*pi*x)' 2>>stderr | column integral | below 1e-15
    diff stderr /dev/null
}

@test "--error covers the error, and is not idle" {
    for options in '' '--order 4' '-s c6' '--at 1/2' '--method local'; do
        for format in %.17g %.6g; do
            # shellcheck disable=SC2086
            sample 60 0 1 'exp(x) * sin(5 * x)' "%.17g $format" | mo-apply --error $options >result
            each 'sqrt((y - exp(x) * (sin(5 * x) + 5 * cos(5 * x))) ^ 2) / z' <result | sort -g >ratios
            sed -n 55p ratios | below 1
            sed -n 30p ratios | above 0.03
        done
    done
    first <result | is '#' x dy dy_error
    says 2 'error is for derivatives' mo-apply --error -s f10 result
}

@test "scale and offset change nothing" {
    sample 30 0 1 'sin(5 * x)' | mo-apply | each y >plain
    for scale in 1e-150 1e150; do
        sample 30 0 1 "$scale * sin(5 * x)" | mo-apply | each "y / $scale" >scaled
        agree 1e-9 plain scaled
    done
}

@test "blocks that share a plan keep their own steps and lengths" {
    awk 'BEGIN { for (b = 1; b <= 300; b++) { for (j = 0; j < 9 + b % 4; j++) print j * b, (j * b) ^ 2; print "\n" } }' >data
    for options in '' '-s c6' '--order 4'; do
        # shellcheck disable=SC2086
        mo-apply $options data | each 'y - 2 * x' | below 1e-8
    done
}

@test "a long line is right in every row, and the threads change nothing" {
    sample 40000 0 9 'sin(x * x) + (x > 4.5)' '%.17g %.9g' >data
    mo-apply data | each 'y - 2 * x * cos(x * x)' | below 2e-4
    mo-apply --error -j 1 data | cmp - <(mo-apply --error -j 3 data)
    mo-quad -j 1 data | cmp - <(mo-quad -j 3 data)
}

@test "a polynomial is found in a table that has one row to spare" {
    sample 4 0 1 '(x = x + x * x) ^ 3 - x' | mo-apply | each 'y - 3 * x ^ 2 + 1' | below 1e-12
    sample 6 0 1 '(x - 0.3) ^ 5' | mo-apply | each 'y - 5 * (x - 0.3) ^ 4' | below 1e-12
}

@test "rounded values do not pass for exact where their differences happen to vanish" {
    sample 99 0 1 '0.2 * x + 0.1 * x ^ 2' '%.17g %.3f' | mo-apply -d 2 --error 2>/dev/null |
        each '(y - 0.2) / z' | below 1
    table 0 1.00 1 1.11 2 1.22 3 1.35 4 1.52 | mo-quad | column error | above 0.005
}

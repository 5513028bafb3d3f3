#!/usr/bin/env bats
load helpers

error_of_sine() {
    mo-quad -f 'sin(pi*x)' "$@" | column integral | each 'sqrt((x - 2 / pi) ^ 2)'
}

@test "the default rule beats Tolstykh's I7 on each grid" {
    error_of_sine -n 8,16,32,64 | below 2.18e-4 1.83e-8 7.99e-13 7.19e-15
}

@test "multioperator quadratures give the recomputed rows" {
    mo-coeffs sweep-simpson --params 0.08,0.1,0.12 | error_of_sine -s - -n 16,32,64 | near 0.01 1.07e-6 3.74e-8 1.23e-9
    mo-coeffs sweep-simpson -M 5 --smin 0.01 --smax 0.1 | error_of_sine -s - -n 16,32,64 |
        near 0.01 2.35e-8 2.55e-10 2.26e-12
}

@test "a cubic is exact for an odd and an even count of rows" {
    for intervals in 3 18 19; do
        sample $intervals 1 4 'x ^ 3' | mo-quad | column integral | near 1e-14 63.75
    done
    printf '0 1\n2 3\n' | mo-quad | column integral | is 4
}

@test "a wild grid gives a tame integral" {
    printf '0 1\n99 1\n100 2\n' | mo-quad | column integral | holds 'v >= 100 && v <= 200'
}

@test "--order is the observed order" {
    for order in 2 4 6; do
        mo-quad -f 'exp(x)' --order $order -n 32,64 | column integral | each 'x - exp(1) + 1' | xargs |
            each 'log(x / y) / log(2)' | within 0.2 $order
    done
}

@test "periodic data converge spectrally" {
    sample 16 0 '2 * pi' 'exp(cos(x))' | mo-quad --periodic=closed | column integral | near 1e-14 7.954926521012845
}

@test "running integrals, on an uneven and descending grid" {
    sample 60 1 0 'cos(x = x + x ^ 2)' | mo-quad --cumulative | each 'y - sin(x) + sin(2)' | below 1e-12
}

@test "rough data with abrupt steps stay near the trapezoid rule" {
    awk 'BEGIN { s = 1; for (x = 0; x < 900; x += x < 100 ? 0.5 : x < 600 ? 1 : 5) {
        s = s * 16807 % 2147483647; printf "%g,%.4f\n", x, exp(-x / 300) * (1 + s / 2147483647) } }' >data
    mo-quad data | column integral | near 3e-4 "$(mo-quad --order 2 data | column integral)"
}

@test "the error estimate is honest, and not idle" {
    while read -r integrand integral; do
        for intervals in 12 25 64 201; do
            for format in %.17g %.5g; do
                sample $intervals 0 1 "$integrand" "%.17g $format" | mo-quad | each "(y - ($integral)) / z"
            done
        done
    done <<EOF | sed 's/^-//' | sort -g >ratios
exp(3*x) (exp(3)-1)/3
cos(11*x) sin(11)/11
1/(1+25*x^2) atan2(5,1)/5
1/(x+0.05) log(21)
sqrt(x) 2/3
x^1.5 0.4
sqrt((x-0.37)^2) (0.37^2+0.63^2)/2
(x>0.41)+x 1.09
exp(-200*(x-0.5)^2) sqrt(pi/200)
log(1+x) 2*log(2)-1
EOF
    sed -n 76p ratios | below 1
    sed -n 40p ratios | above 0.01
}

@test "a rule that wins the vote is named, and gives its own value" {
    python "$BATS_TEST_DIRNAME/rules.py"
}

@test "the other rules have no say on a table that resolves its function" {
    sample 40 0 1 'exp(3 * x)' | mo-quad | each 'y - (exp(3) - 1) / 3' | below 1e-12
}

@test "a peak that few rows touch gets a useful estimate, and a warning" {
    sample 6 0 1 '1 / (1 + 100 * (x - 0.42) ^ 2)' >data
    says 0 'or more: .* resolve a peak' mo-quad data
    each 'z / y' <stdout | below 0.5
    each '(y - (atan2(5.8, 1) + atan2(4.2, 1)) / 10) / z' <stdout | below 1
    printf '%s\n' 0 0 0 1 0 0 0 | mo-quad --dx 1 2>/dev/null | each 'z / y' | above 0.5
}

@test "long lines, even and uneven, rising and falling" {
    for place in x '(x + x * x)' '(x + sin(j) / 7e4)' '(-x)'; do
        sample 20000 0 1 "cos(300 * (x = $place))" >data
        mo-quad --cumulative data | each 'y - sin(300 * x) / 300' | below 1e-12
        mo-apply data | each 'y + 300 * sin(300 * x)' | below 1e-6
    done
}

@test "a whole period, or a table between two mirrors, keeps the accuracy of the trapezoid rule" {
    sample 12 0 6.283185307179586 'exp(cos(x))' | mo-quad | each 'y - 7.954926521012845' | below 1e-9
    sample 11 0 1.5707963267948966 'sqrt(1 - 0.64 * sin(x) ^ 2)' | mo-quad | each 'y - 1.2763499431699064' | below 1e-12
}

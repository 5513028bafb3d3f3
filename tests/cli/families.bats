#!/usr/bin/env bats
load helpers

L59='cud5 -M 5 --smin 0.835 --smax 15 --nodes uniform'

coeffs() {
    # shellcheck disable=SC2048,SC2086 # split into words
    mo-coeffs $*
}

@test "weights agree with their references to the last bits" {
    coeffs "$L59" --weights | column gamma | near 4e-16 0.93090345398426461 0.21597850643524346 \
        -5.1609008176326908 9.9222166408765779 -4.9081977836633952
    coeffs cud5 -M 3 --smin 0.82 --smax 10 --nodes uniform --weights | column gamma |
        near 4e-16 0.88207445070394798 0.20060290998879582 -0.082677360692743808
    coeffs central1 -M 2 --nodes gauss --weights | column gamma | sort |
        near 4e-16 0.34785484513745386 0.65214515486254614
}

@test "rational parameters give exact weights" {
    coeffs central2 --params 0.05,0.1,0.15 --exact --weights | column gamma | is 19/18 -7/9 13/18
    coeffs sweep-simpson --params 0.08,0.1,0.12 --exact --weights | column gamma | is -80/3 178/3 -95/3
    coeffs sweep-extrap --params 0.05:0.2:4 --exact --weights | column gamma | is 2024 -5796 5544 -1771
}

@test "each family has the leading error of its formula" {
    while read -r family power coefficient; do
        coeffs "$family" --params 1/5 --exact --series 1 | rows | is "$power" "$coefficient"
    done <<EOF
cud3 4 1/120
cud3a 4 5/18
cud5 6 191/5400
cud5m 6 -1/7200
central1 3 -1/30
central2 4 -7/60
midpoint 4 13/640
sweep-d1 4 7/60
sweep-mid 4 33/640
sweep-extrap 4 -6/5
sweep-trapezoid 3 -1/40
sweep-simpson 3 -1/15
EOF
    coeffs "$L59" --series 1 | rows | near 1e-9 10 5.049561053e-6
    coeffs cud5 -M 3 --smin 0.82 --smax 10 --nodes uniform --series 1 | rows | near 1e-8 8 -6.29646311e-5
}

@test "each term adds to the order, up to 32 terms" {
    for m in 1 2 7 32; do
        coeffs cud3 -M $m --smin 0.1 --smax 0.9 | fact order | is $((m + 2))
        coeffs cud5 -M $m --smin 1 --smax 9 | fact order | is $((m + 4))
        coeffs central2 -M $m --smin 0.01 --smax 0.2 | fact order | is $((2 * m))
    done
}

@test "the sign of the real part is right, even below rounding" {
    while read -r sign arguments; do
        coeffs "$arguments" | mo-stability | column sign | is "$sign"
    done <<EOF
-1 $L59
1 $L59 --mirror
0 cud5 -M 5 --smin 0.9 --smax 15 --nodes uniform
0 cud5 -M 5 --smin 0.835 --smax 15
-1 cud5 -M 3 --smin 0.82 --smax 10 --nodes uniform
-1 cud3 -M 3 --smin 0.1 --smax 1
-1 cud3 -M 7 --smin -0.5 --smax 0.9
-1 cud5m -M 5 --smin -0.4 --smax 0.8
1 cud3a -M 3 --smin 0.5 --smax 3
1 l57
1 c6
EOF
    coeffs "$L59" | mo-stability | column re_min | near 2e-4 -3.270
    coeffs cud5 -M 5 --smin 0.9 --smax 15 --nodes uniform | mo-stability | column re_max | near 0.02 3.6e-4
    coeffs cud3 -M 7 --smin -0.5 --smax 0.9 | mo-stability | column gain | near 0.01 8.2
}

@test "a sign change narrower than any sampling is found" {
    # The real part is (1 - cos a) ((cos a - 1/2)^2 + e).
    for case in '1 1/1000000000000' '0 -1/1000000000000'; do
        python - "${case#* }" <<'EOF' | mo-stability | column sign | is "${case% *}"
import sys, numpy
from fractions import Fraction as F
factor = [F(1, 4), F(-1, 2), F(3, 4) + F(sys.argv[1]), F(-1, 2), F(1, 4)]
rhs = numpy.convolve([F(-1, 2), 1, F(-1, 2)], factor) + [0, 0, F(-1, 2), 0, F(1, 2), 0, 0]
for offset, weight in enumerate(rhs, -3):
    print(offset, int(offset == 0), weight)
EOF
    done
}

@test "a scan is a gnuplot grid, with nan where there is no operator" {
    mo-coeffs cud3 -M 3 --smin 0:1:3 --smax 1:2:2 | mo-stability >scan
    column smin <scan | is 0 0 0.5 0.5 1 1
    column smax <scan | is 1 2 1 2 1 2
    column order <scan | is 5 5 5 5 nan 5
    [ "$(grep -c '^$' scan)" = 2 ]
    gnuplot -e "set terminal dumb; splot 'scan' using 1:2:3 with pm3d" >picture
}

@test "shards join to the whole sweep, whatever the threads" {
    sweep='cud3 -M 3 --smin -1:0.5:5 --smax 1:2:4'
    for i in 1 2 3; do coeffs "$sweep" --shard $i/3 -j $i; done | cmp - <(coeffs "$sweep" -j 1)
}

@test "a sweep has the coefficients of the exact fractions, even where they are ill-conditioned" {
    for family in 'cud3 -M 4' 'cud5 -M 5' 'cud5 -M 9' 'cud3a -M 7' 'sweep-d1 -M 6'; do
        read -ra words <<<"$family --smin 0.5:1.7:4 --smax 1.71:12:5 --nodes uniform"
        mo-coeffs "${words[@]}" >doubles
        mo-coeffs "${words[@]}" --exact >fractions
        fact order <doubles | is "$(fact order <fractions | xargs)"
        paste <(rows <doubles) <(rows <fractions) | python -c '
import sys
from fractions import Fraction
rows = [line.split() for line in sys.stdin]
print(len(rows) > 100, sum(float(row[i]) != float(Fraction(row[i + 6])) for row in rows for i in range(6)))' |
            is True 0
    done
}

@test "a sweep gets the verdicts that its operators get alone" {
    for family in 'cud3 -M 3' 'cud5 -M 5' 'cud5m -M 4' 'cud3a -M 8' 'sweep-mid -M 5'; do
        read -ra words <<<"$family --smin 0.3:1.5:5 --smax 1.6:12:5"
        mo-coeffs "${words[@]}" >tables
        mo-stability tables >together 2>/dev/null
        sed 's/ smin=.* rows=/ rows=/' tables | mo-stability >alone 2>/dev/null
        for name in sign order; do
            column "$name" <together | is "$(column "$name" <alone | xargs)"
        done
        for name in re_min re_max; do
            column "$name" <together | near 1e-12 "$(column "$name" <alone)"
        done
    done
}

@test "a sweep whose rows were edited is judged by its rows" {
    mo-coeffs cud3 -M 3 --smin 0.5 --smax 2:3:2 | awk -v OFS='\t' '$1 == 2 { $3 = sprintf("%.17g", $3 + 1e-9) }
        $1 == 3 { $3 = sprintf("%.17g", $3 - 1e-9) } 1' >edited
    mo-stability edited 2>warnings | column order | is 3 3
    grep -c 'though the table says order=5' warnings | is 2
}

@test "Gauss nodes make central1 the compact scheme" {
    mo-coeffs central1 -M 4 --nodes gauss | mo-spectrum >summed
    mo-spectrum c16 >compact
    agree 1e-12 summed compact
    mo-coeffs central1 -M 32 --nodes gauss | fact order | is 128
}

@test "--order finds positive operators of low gain" {
    for order in 5 7 9 11; do
        mo-coeffs cud3 --order $order | mo-stability >verdict
        column sign <verdict | is 1
        column order <verdict | is $order
        column gain <verdict | below 1000
    done
    mo-coeffs central1 --order 32 | mo-stability | column gain | below 10
}

@test "a gain that costs digits is a warning" {
    says 0 gain mo-coeffs sweep-simpson -M 8 --smin 0.01 --smax 0.1
}

@test "--best picks the positive operator that resolves most" {
    mo-coeffs cud3 -M 3 --smin -1:0.5:7 --smax 1:2:5 >sweep
    mo-stability --best sweep >best
    mo-stability best | column sign | is 1
    most=$(paste <(mo-stability sweep | column sign) <(mo-spectrum --efficiency 0.001 sweep | column efficiency) |
        awk '$1 == 1 || $1 == -1 { print $2 }' | sort -g | last)
    mo-spectrum --efficiency 0.001 best | column efficiency | near 1e-9 "$most"
}

@test "bad requests get one clear line" {
    says 1 'repeat|twice|distinct' mo-coeffs cud3 --params 0.5,0.5
    says 1 'unit circle' mo-coeffs central1 --params 0.1,0.3
    says 2 'cud9' mo-coeffs cud9
    says 2 '0\.5x' mo-coeffs cud3 --params 0.5x
    says 2 'even' mo-coeffs c3
    says 2 'no order 3' mo-coeffs central1 --order 3
    says 2 'smax' mo-coeffs cud3 -M 3 --smin 0.1
    says 2 'nodes' mo-coeffs c6 --nodes uniform
}

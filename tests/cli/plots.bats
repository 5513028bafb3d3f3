#!/usr/bin/env bats
load helpers

@test "each tool draws its picture, with labels" {
    mo-spectrum c4 l59 --plot spectrum.svg >/dev/null
    grep -q l59 spectrum.svg
    mo-coeffs cud3 -M 3 --smin -1:0.5:4 --smax 1:2:3 | mo-stability --plot map.svg >/dev/null
    grep -q smax map.svg
    mo-stability --eigen 20 c6 --plot eigen.png >/dev/null
    head -c 4 eigen.png | tail -c 3 | is PNG
    mo-solve poisson --source 1 -n 8x8 --plot field.pdf >/dev/null
    head -c 4 field.pdf | is %PDF
    mo-solve advection --init x -n 8 -t 0.125 --plot wave.svg >/dev/null
    grep -q 't = 0.125' wave.svg
    sample 20 0 1 'x ^ 2' | mo-apply --plot - | grep -c -e '----' | above 1
}

@test "names stay text" {
    # shellcheck disable=SC2016 # the point is that nothing expands them
    for name in '`touch owned`' "';system('touch owned');'" '$(touch owned)'; do
        printf 't,"%s"\n0,0\n1,1\n2,4\n' "$name" | mo-apply --plot "|$name.svg" >/dev/null
        grep -q 'touch.owned' "|$name.svg"
    done
    [ ! -e owned ]
}

@test "without gnuplot, or with an unknown format, there is one clear line" {
    says 1 gnuplot env PATH=/nonexistent "$(command -v mo-spectrum)" c4 --plot a.png
    says 2 png mo-spectrum c4 --plot a.doc
    [ ! -e a.png ]
}

@test "the demo runs" {
    "$ROOT/examples/demo.sh" pictures 11 | grep '^256'
    [ -s pictures/spectrum.png ] && [ -s pictures/positivity.png ]
}

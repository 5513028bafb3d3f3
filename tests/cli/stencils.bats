#!/usr/bin/env bats
load helpers

# half COLUMN: its entries at positive offsets that are not zero.
half() {
    awk -v c="$1" '!/^#/ && $4 > 0 && $c != 0 { print $c }'
}

# exactly 'LHS' 'RHS' ARGUMENT...
exactly() {
    mo-coeffs "${@:3}" --exact >table
    half 5 <table | is "$1"
    half 6 <table | is "$2"
}

@test "compact schemes are Sescu's table 1" {
    exactly '1/4' '3/4' c4
    exactly '1/3' '7/9 1/36' c6
    exactly '4/9 1/36' '20/27 25/216' c8
    exactly '1/2 1/20' '17/24 101/600 1/600' c10
    exactly '9/16 9/100 1/400' '21/32 231/1000 49/4000' c12
    exactly '3/5 3/25 1/175' '31/50 67/250 283/12250 1/9800' c14
    exactly '16/25 4/25 16/1225 1/4900' '72/125 38/125 1784/42875 761/686000' c16
    exactly '2/3 4/21 1/49 1/1764' '49/90 718/2205 787/13720 5729/2222640 1/158760' c18
}

@test "stencils give Lele's second derivatives and staggered schemes" {
    exactly '2/11' '12/11 3/44' --lhs -1:1 --rhs -2:2 --target d2
    exactly '334/899 43/1798' '1065/1798 519/1798 79/16182' --lhs -2:2 --rhs -3:3 --target d2
    exactly '1/22' '12/11' --lhs -1:1 --rhs 0:1 --target d1@1/2
}

@test "one-sided, uneven and integral stencils" {
    mo-coeffs --rhs 0:16 --exact | column rhs | sed -n 1p | is -2436559/720720
    mo-coeffs --lhs 0:1 --rhs 0:2 --exact | column rhs | is -5/2 2 1/2
    mo-coeffs --rhs -1,0,2 --exact | column rhs | is -2/3 1/2 0 1/6
    mo-coeffs --rhs -1:1 --target int:-1:1 --exact | column rhs | is 1/3 4/3 1/3
}

@test "the sixth-order filter is Gaitonde and Visbal's" {
    exactly '2/5' '143/320 -3/160 1/320' filter --order 6 --alpha 0.4
    mo-spectrum -n 2 f8 | column re | within 1e-15 1 0
}

@test "named schemes have their order, also after a trip through text" {
    for order in 2 12 38 64; do
        mo-coeffs c$order | mo-stability | column order | is $order
        mo-coeffs e$order | mo-stability | column order | is $order
    done
    mo-stability lele kim drp bogey11 l57 l59 | column order | is 4 4 4 4 7 9
}

@test "prefactored weights are Sescu's tables 2, 3 and 6" {
    weights() {
        mo-coeffs "$1" --prefactor --weights | rows | cut -f 2,3 | within 1e-12 "${@:2}"
    }
    weights c4 0.2113248654052 1
    weights c6 0.276393202250 0.907868932583 0 0.046065533708
    weights c8 0.353614989057 0.679849926548 0.022913166676 0.160075036725
    weights c10 0.390891054882 0.544199349631 0.041982762456 0.223702048938 0 0.002798850830
    weights c12 0.424261339307 0.377436479527 0.076528671307 0.283739040458 0.002177424900 0.018361813185
    weights c14 0.440844836186 0.270368050633 0.103628733678 0.312589794656 \
        0.005175974177 0.034570978390 0 0.000184856220
    weights c16 0.450833811211 0.157403729700 0.139274137394 0.326389389050 \
        0.012291382216 0.060796869771 0.000195518547 0.001856720721
    weights lele 0.4482545282296 0.3069790178973 0.0817278256497 0.3294144889364 0 0.0113973418854
}

@test "the mean of forward and backward is the central scheme" {
    for order in 4 10 20 32; do
        mo-coeffs c$order | mo-coeffs - --prefactor | mo-spectrum | column im >forward
        mo-spectrum c$order | column im >central
        agree 1e-11 forward central
    done
    says 1 central mo-coeffs l59 --prefactor
}

@test "optimising Lele's stencil resolves more than his scheme" {
    mo-coeffs --lhs -2:2 --rhs -3:3 --order 4 --optimize >best
    mo-stability best | column order | is 4
    mo-spectrum --efficiency 0.001 lele | column efficiency | near 0.01 0.79
    mo-spectrum --efficiency 0.001 best | column efficiency | above 0.83
}

@test "optimising over a band lowers the largest error there" {
    largest() {
        mo-spectrum | awk '!/^#/ && $1 <= 1.5 { print $6 }' | sort -g | last
    }
    mo-coeffs --rhs -3:3 --order 2 --optimize --band 0:1.5 | largest | below "$(mo-coeffs e6 | largest)/8"
}

@test "emitted C, Fortran and Python hold the same doubles" {
    mo-coeffs l57 | column rhs >expected
    mo-coeffs l57 --emit c >scheme.h
    mo-coeffs l57 --emit fortran >scheme.f90
    mo-coeffs l57 --emit python >scheme.py
    cat >main.c <<'EOF'
#include <stdio.h>
#include "scheme.h"
int main(void)
{
    for (int i = 0; i < l57_terms * l57_width; i++)
        printf("%.17g\n", l57_rhs[i / l57_width][i % l57_width]);
}
EOF
    cc -std=c99 -pedantic-errors -o c main.c
    printf '%s\n' 'use l57_coefficients' "print '(es25.17)', l57_rhs" end >>scheme.f90
    gfortran -std=f2008 -o fortran scheme.f90
    for program in ./c ./fortran; do
        $program | tr E e | near 0 "$(cat expected)"
    done
    python -c 'from scheme import *; print(*sum(l57_rhs, []))' | near 0 "$(cat expected)"
}

@test "emitted LaTeX compiles" {
    needs latex
    for scheme in 'c10 --exact' l57; do
        # shellcheck disable=SC2086 # split into words
        printf '%s\n' '\documentclass{article}\usepackage{amsmath}\begin{document}' \
            "$(mo-coeffs $scheme --emit latex)" '\end{document}' >scheme.tex
        latex -halt-on-error -interaction=batchmode scheme.tex
    done
}

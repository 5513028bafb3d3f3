#!/usr/bin/env bats
load helpers

# plate PROBLEM FACTOR COLUMN OPTION...
plate() {
    mo-solve "$1" --domain 0:1,0:1 --source "$2*sin(pi*x)*sin(pi*y)" --exact 'sin(pi*x)*sin(pi*y)' \
        -n 4,6,12,24 --errors "${@:4}" | column "$3"
}

@test "Tolstykh's Poisson and biharmonic tables" {
    mo-coeffs central2 --params 0.05,0.1,0.15 >scheme
    plate poisson '-2*pi^2' linf -s scheme | near 0.01 2.475e-6 2.295e-8 1.361e-9 2.779e-11
    plate biharmonic '4*pi^4' linf -s scheme | near 0.01 4.949e-6 4.591e-8 2.721e-9 5.557e-11
    plate poisson '-2*pi^2' linf | below 2.31e-6 3.28e-7 6.23e-9 1.01e-10
}

@test "data that do not vanish on the boundary keep a high order" {
    mo-solve poisson --exact 'exp(x+2*y)*sin(3*x)' --source 'exp(x+2*y)*(6*cos(3*x)-4*sin(3*x))' \
        -n 12x12,24x24 --errors | column order | last | above 6
    mo-solve poisson --exact 'exp(x+y+z)' --source '3*exp(x+y+z)' -n 12x12x12 --errors | column linf | below 1e-9
    mo-solve biharmonic --exact 'exp(x+y)' --laplacian '2*exp(x+y)' --source '4*exp(x+y)' -n 16x16 --errors |
        column linf | below 1e-9
}

@test "periodic faces, and a source that allows no solution" {
    mo-solve poisson --bc periodic --source 'sin(2*pi*x)' -n 16 | each 'y + sin(2 * pi * x) / (4 * pi ^ 2)' | below 1e-12
    says 1 mean mo-solve poisson --bc periodic --source '1+sin(2*pi*x)' -n 16
}

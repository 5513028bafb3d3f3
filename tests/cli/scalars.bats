#!/usr/bin/env bats
load helpers

burgers() {
    mo-solve burgers --domain -1:1 --init '1+0.5*sin(pi*x)' -t 0.3 --split 1 --dt 1e-4 --errors "$@" | column linf
}

GRIDS=8,16,32,64,128

@test "Tolstykh's Burgers table" {
    mo-coeffs cud5 -M 5 --smin 0.835 --smax 15 --nodes uniform | burgers -s - -n $GRIDS |
        near 0.03 1.74e-2 1.86e-3 2.16e-5 5.05e-8 4.67e-11
    burgers -s l59 -n 256 | below 3e-13
    burgers -s l57 -n $GRIDS,256 | near 0.05 1.82e-2 2.08e-3 3.62e-5 2.00e-7 1.12e-9 7.7e-12
    mo-coeffs cud3 -M 7 --smin -0.5 --smax 0.9 | burgers -s - -n $GRIDS |
        near 0.05 2.04e-2 2.39e-3 3.38e-5 1.61e-7 2.46e-10
    mo-coeffs cud5m -M 5 --smin -0.4 --smax 0.8 | burgers -s - -n $GRIDS |
        near 0.05 2.28e-2 3.22e-3 6.95e-5 2.30e-7 2.08e-10
    mo-coeffs cud5m --params 1 | burgers -s - -n $GRIDS,256 | near 0.05 1.56e-2 1.49e-3 8.03e-5 1.20e-6 3.27e-8 1.12e-9
    burgers -s weno5 -n $GRIDS,256 | near 0.2 6.47e-2 1.25e-2 1.20e-3 9.50e-5 3.31e-6 8.66e-8
}

@test "Sescu's advection table" {
    while read -r scheme coarse fine; do
        mo-solve advection -s "$scheme" --domain -20:450 --init 'exp(-log(2)*x^2/9)/2' -t 200 -n 400,470 --errors |
            column l2 | near 0.02 "$coarse" "$fine"
    done <<EOF
c4 4.894e-3 2.793e-3
c6 6.491e-4 2.469e-4
c8 6.868e-5 1.717e-5
c10 1.290e-5 2.219e-6
c12 2.363e-6 2.676e-7
c14 6.413e-7 4.895e-8
c16 1.791e-7 8.813e-9
EOF
}

@test "MacCormack's scheme with a small step agrees with the central one" {
    pulse() {
        mo-solve advection --domain -30:30 --init 'exp(-log(2)*x^2/9)/2' -t 5 -n 40 --errors "$@" | column l2
    }
    for order in 4 6 8 10; do
        pulse -s pc$order --dt 2e-4 | near 0.02 "$(pulse -s c$order)"
    done
}

@test "Sescu's Burgers case converges at the design order" {
    for order in 4 6 8; do
        mo-solve burgers -s c$order --domain -0.8:0.8 --init '0.1*exp(-x^2/0.16^2)*sin(2*pi*x)' -t 1.5 \
            -n 200,400 --errors | column order | last | near 0.08 $order
    done
}

@test "each integrator has its order in time" {
    for pair in euler:1 ssp2:2 ssp3:3 ssp4:4 rk4:4 lddrk:4 rk8:8; do
        for dt in 0.2 0.1; do
            mo-solve advection -s c32 --force --domain '0:2*pi' --exact 'sin(x-2*t)' --source '-cos(x-2*t)' \
                --time "${pair%:*}" --dt $dt -t 1 -n 12 --errors | column linf
        done | xargs | each 'log(x / y) / log(2)' | above "$((${pair#*:} * 10 - 3))/10"
    done
}

@test "sums are conserved over 10,000 steps" {
    drift() {
        mo-solve "$@" -t 1 --dt 1e-4 --every 1 --totals | rows | cut -f 2- | xargs |
            awk '{ for (i = 1; i <= NF / 2; i++) printf "%.17g\n", $(i + NF / 2) / $i - 1 }'
    }
    drift burgers --init '2+sin(2*pi*x)' --shocks -n 64 | sed -n 1p | below 1e-12
    drift advection -s pc6 --init '2+sin(2*pi*x)' -n 64 | sed -n 1p | below 1e-12
    drift euler --init '1+0.2*sin(2*pi*x), 0.5+0.1*cos(2*pi*y), 0.3, 1' -n 8x8 | sed -n 1,4p | below 1e-12
}

@test "variable speeds, sources and viscosity, in two and three dimensions" {
    mo-solve advection --domain -1:1,-1:1 --speed 'sin(pi*y),cos(pi*x)' --init 'sin(pi*x)*cos(pi*y)' -t 0.2 \
        -n 24,48 --errors | column order | last | above 7.5
    mo-solve advection --speed 1,2,-1 --viscosity 0.01 --exact 'exp(-0.12*pi^2*t)*sin(2*pi*(x+y+z-2*t))' \
        -n 16x16x16 -t 0.1 --errors | column linf | below 1e-7
    mo-solve burgers --exact 'sin(2*pi*(x-t))' --source '2*pi*cos(2*pi*(x-t))*(sin(2*pi*(x-t))-1)' \
        -n 64 -t 0.3 --errors | column linf | below 1e-10
}

@test "a system given by its fluxes" {
    mo-solve conservation --fields p,v --flux v,p --exact 'cos(2*pi*x)*cos(2*pi*t), sin(2*pi*x)*sin(2*pi*t)' \
        -n 32 -t 0.4 --errors | column linf | below 1e-9
}

@test "inflow closures converge at order 4 or better" {
    for pair in c4:3.8 c6:4.7 c10:4.7 l59:5.6; do
        mo-solve advection -s "${pair%:*}" --bc inflow --exact 'sin(5*(x-t))' -t 1 -n 40,80 --errors |
            column order | last | above "${pair#*:}"
    done
}

@test "a pulse passes, and nothing grows in 100 crossings" {
    for scheme in c4 c6 c10 l59; do
        mo-solve advection -s $scheme --bc x0=inflow,x1=outflow --init 0 --boundary 'exp(-100*(t-0.5)^2)' \
            -n 60 -t 100 --every 1 >snapshots
        column u <snapshots | sed -n 92p | near 0.01 1
        column u <snapshots | tail -n 61 | below 1e-4
    done
}

@test "a steady state, with its history" {
    mo-solve advection --steady --bc inflow --exact 'sin(3*x)' --init 0 --source '3*cos(3*x)' -n 64 \
        --history residuals --errors | column linf | below 1e-8
    rows <residuals | last | each y | below 1e-10
}

@test "initial data from a file, snapshots and .npy" {
    mo-solve advection --init 'sin(2*pi*x)' -n 32 -t 0.25 -o quarter
    mo-solve advection --init @quarter -n 32 -t 0.25 --cfl 0.1 | each 'y + sin(2 * pi * x)' | below 1e-4
    mo-solve advection --init 'sin(2*pi*x)' -n 32x8 -t 0.2 --every 0.1 | fact t | is 0 0.1 0.2
    mo-solve advection --init 'sin(2*pi*x)' -n 32x8 -t 0.5 -o half.npy
    python -c '
import numpy
print(*(numpy.load("half.npy") + numpy.sin(numpy.arange(32) * numpy.pi / 16)[:, None]).flat)' | below 1e-4
    says 1 quarter mo-solve advection --init @quarter -n 40 -t 1
}

@test "what would go wrong is refused" {
    mo-coeffs cud5 -M 5 --smin 0.9 --smax 15 --nodes uniform >mixed
    says 1 'sign.*--force' mo-solve advection -s mixed --init x -n 16 -t 1
    says 1 '--force' mo-solve advection --cfl 0.9 --init x -n 16 -t 1
    says 1 'smooth|shock|cross' mo-solve burgers --init 'sin(2*pi*x)' -n 16 -t 1 --errors
    says 2 'sin\(' mo-solve advection --init 'sin(' -n 16 -t 1
    says 2 'x=7' mo-solve advection --init 'x=7' -n 16 -t 1
    says 1 'x = 0' mo-solve advection --init '1/x' -n 16 -t 1
}


@test "with another integrator, a prefactored scheme is the central one" {
    wave() {
        mo-solve burgers --init '1+sin(2*pi*x)' --time rk4 --dt 0.002 -n 40 -t 0.05 "$@"
    }
    wave -s pc6 >prefactored
    wave -s c6 >central
    agree 1e-12 prefactored central
}

@test "a flux that is not convex has its shock in the right place" {
    # Buckley and Leverett's flux has no speed at either state; its shock has (1 + sqrt 3)/2.
    mo-solve conservation --flux 'u^2/(u^2+(1-u)^2/2)' --init 'x<0.3' --bc outflow --shocks -n 200 -t 0.3 >front
    awk '!/^#/ && $2 > 0.3 { print $1 }' front | last | within 0.012 0.7098
    column u <front | within 0.51 0.5
}

@test "a typed gas with shocks is as the built-in one, although two of its waves have one speed" {
    p='0.4*(E-(m^2+n^2)/(2*r))' inside='(x-0.5)^2+(y-0.45)^2<0.04'
    run_options=(--shocks -n 20x20 -t 0.05 --dt 0.005)
    typed=(conservation --fields 'r,m,n,E' --flux "m,m^2/r+$p,m*n/r,(E+$p)*m/r"
        --flux "n,m*n/r,n^2/r+$p,(E+$p)*n/r" --init "$inside?2:1,0,0,$inside?5:2.5" "${run_options[@]}")
    mo-solve "${typed[@]}" | column r >fast
    MO_SIMD=none mo-solve "${typed[@]}" | column r >plain
    agree 1e-12 fast plain
    mo-solve euler --init "$inside?2:1,0,0,$inside?2:1" "${run_options[@]}" | column rho >built_in
    agree 2e-3 fast built_in
}

@test "a swirl that turns back restores what it carried" {
    swirl=(advection --speed 'sin(pi*x)^2*sin(2*pi*y)*cos(pi*t/0.5),-sin(pi*y)^2*sin(2*pi*x)*cos(pi*t/0.5)'
        --exact 'sin(2*pi*x)*cos(2*pi*y)' -n 48x48 -t 0.5 --cfl 0.5 --errors)
    mo-solve "${swirl[@]}" | column linf | within 1e-7 0
    mo-solve "${swirl[@]}" --map 'x+sin(2*pi*y)/40,y' | column linf | within 1e-7 0
}

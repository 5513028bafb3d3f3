#!/usr/bin/env bats
load helpers

export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_btl=self,vader OMPI_MCA_pml=ob1 \
    OMPI_MCA_mpi_yield_when_idle=1

ranks() {
    mpirun -n "$1" mo-solve-mpi "${@:2}" <"${INPUT:-/dev/null}"
}

as_serial() {
    needs mo-solve-mpi
    mo-solve "$@" >serial
    for count in 1 2 3 4; do
        ranks $count "$@" >parts
        agree "${TOLERANCE:-1e-12}" serial parts
    done
}

# as_serial_on NxN[xN] ARGUMENT...
as_serial_on() {
    needs mo-solve-mpi
    mo-solve "${@:2}" >serial
    ranks $((${1//x/*})) "${@:2}" --ranks "$1" >parts
    agree 1e-12 serial parts
}

@test "MPI: periodic" {
    as_serial euler --init '1+0.2*sin(2*pi*(x+y)),1,0.5,1' --viscosity 1e-3 -n 80x8 -t 0.02
}

@test "MPI: bounded" {
    as_serial advection -s c10 --bc inflow --exact 'sin(5*(x-t))' -n 80 -t 0.2 --cfl 0.5
}

@test "MPI: shocks and walls" {
    as_serial euler --init 'x<0.5?1:0.125, 0, x<0.5?1:0.1' --bc wall --shocks -n 100 -t 0.05
}

@test "MPI: the first release's limiter goes on across a cut of any axis" {
    needs mo-solve-mpi
    folder=$ROOT/tests/data/first-release
    eval "problem=($(sed -n 's/^blast //p' "$folder/flows"))"
    ranks 2 "${problem[@]}" --ranks 1x2 -t 0.2 --resume "$folder/blast.checkpoint" >parts
    agree 1e-12 "$folder/blast.tsv" parts
}

@test "MPI: a steady state" {
    needs mo-solve-mpi
    couette=(euler --steady --init '1,0,0,1' --bc y=wall --viscosity 0.1 --wall-velocity 'y1=0.2,0'
        --wall-temperature 1 -n 8x16)
    mo-solve "${couette[@]}" >serial
    ranks 2 "${couette[@]}" --ranks 1x2 >parts
    agree 1e-10 serial parts
}

@test "MPI: the message has the cause, whichever rank met it" {
    needs mo-solve-mpi
    run ranks 2 euler --init 'x>0.9?-1:1,0,1' -n 64 -t 1
    [ "$status" = 1 ]
    [[ $output == *"density is not positive at t = 0, x = 0.9"* ]]
}

@test "MPI: a checkpoint moves between counts of ranks" {
    needs mo-solve-mpi
    problem=(advection --init 'sin(2*pi*x)' -n 64 --dt 0.005)
    ranks 3 "${problem[@]}" -t 0.1 --checkpoint state >/dev/null
    ranks 2 "${problem[@]}" -t 0.2 --resume state >parts
    mo-solve "${problem[@]}" -t 0.2 >serial
    agree 1e-12 serial parts
}

@test "MPI: every kind of face, with slabs thinner than the closure" {
    as_serial euler --bc 'x0=inlet,x1=outflow,y0=x<0.3?symmetry:wall,y1=outlet' --viscosity 1e-3 -n 39x9 -t 0.02 \
        --init '1+0.2*sin(5*x+y),0.3*y,0,1' --map 'x+y*x/9,y' --source '0,sin(9*t),-rho,-rho*v'
}

@test "MPI: a short line, a mirror, and a layer that fills whole ranks" {
    as_serial euler --bc x0=wall,x1=inflow --init '1+x^2,0,1' -n 12 -t 0.1
    as_serial euler --bc inflow --sponge 24 --init '1,0.2,1+exp(-30*(x-0.5)^2)/9' -n 16 -t 0.2
}

@test "MPI: shocks with open faces, on straight and curved grids" {
    corner=(euler --init 'x+y<0.51?1:0.125, 0, 0, x+y<0.51?1:0.1' --bc 'x0=inflow,x1=outflow,y=wall' --shocks
        --viscosity 1e-4 -n 60x8 -t 0.01)
    as_serial "${corner[@]}"
    TOLERANCE=1e-8 as_serial "${corner[@]}" --map 'x,y+x*x/9' # the limiter magnifies the metrics' rounding
}

@test "MPI: 2 x 2 ranks, with every kind of face, a map, a source and layers" {
    as_serial_on 2x2 euler --bc 'x0=inlet,x1=outflow,y0=x<0.3?symmetry:wall,y1=outlet' --viscosity 1e-3 -n 39x33 \
        -t 0.003 --init '1+0.2*sin(5*x+y),0.3*y,0,1' --map 'x+y*x/9,y' --source '0,sin(9*t*y),-rho,-rho*v'
    as_serial_on 2x2 euler --bc inflow --sponge x0=24 --sponge y1=16 -n 12x10 -t 0.02 \
        --init '1,0.2,0,1+exp(-30*(x-0.5)^2-9*y^2)/9'
}

@test "MPI: 2 x 2 ranks equal the serial run on a blast, and keep its symmetries exactly" {
    as_serial_on 2x2 euler --init '1,0,0,(x-0.5)^2+(y-0.5)^2<0.043?10:1' --bc wall --shocks -n 30x30 -t 0.02
    cmp <(column rho <parts) <(column rho <parts | tac)
    cmp <(column rho <parts) <(rows <parts | sort -s -g -k 2,2 | cut -f 3)
}

@test "MPI: 2 x 2 x 2 ranks, with walls, viscosity and shocks" {
    as_serial_on 2x2x2 euler --let 'left=x+y+2*z<1.51' --init 'left?1:0.125, 0, 0, 0, left?1:0.1' --bc wall \
        --shocks --viscosity 1e-3 -n 27x27x27 -t 0.002
}

@test "MPI: each of 2 x 2 ranks takes its block of data from a file" {
    needs mo-solve-mpi
    mo-solve advection --init 'sin(2*pi*(x+2*y))' -n 18x16 -t 0 -o init.npy
    mo-solve advection --init 'x*y' -n 18x16 -t 0 -o source.tsv
    as_serial_on 2x2 advection --init @init.npy --source @source.tsv -n 18x16 -t 0.02
}

@test "MPI: --ranks must fit" {
    needs mo-solve-mpi
    run ranks 2 advection --init x -n 16x16 -t 1 --ranks 2x2
    [ "$status" = 2 ] && [[ $output = *'makes 4, but there are 2 ranks'* ]]
    says 2 'no effect' mo-solve advection --init x -n 16x16 -t 1 --ranks 2x2
}

@test "MPI: ranks write arrays, VTK, probes and forces as one process does, and resume them" {
    needs mo-solve-mpi
    flow=(euler --init '1,0.2*y,0,1+exp(-30*(x-0.5)^2-9*y^2)/9' --bc 'x=inflow,y=wall' --viscosity 1e-3 --sponge x0=24
        -n 12x20 --dt 0.002 --every 0.01 --show w=v_x-u_y --probe '0.3,0.51' --forces y0)
    mo-solve "${flow[@]}" -t 0.02 -o serial.npy --probe-output serial.probe --forces-output serial.forces
    flow+=(--probe-output parts.probe --forces-output parts.forces)
    ranks 4 "${flow[@]}" -t 0.01 -o parts.npy --checkpoint state --ranks 2x2
    ranks 3 "${flow[@]}" -t 0.02 -o parts.npy --resume state --ranks 1x3
    agree 1e-12 serial.probe parts.probe
    agree 1e-12 serial.forces parts.forces
    python -c 'import numpy as np; a, b = map(np.load, ["serial.npy", "parts.npy"]); print(len(b), abs(a - b).max())' |
        within 1e-12 3 0
    still=(euler --init '1+x,y,z,x*y,2' --map 'x+y/9,y,z' --bc inflow -n 5x6x7 -t 0)
    mo-solve "${still[@]}" -o serial.vts
    ranks 4 "${still[@]}" -o parts.vts --ranks 1x2x2
    cmp serial.vts parts.vts
}

@test "MPI: every rank gets a scheme or data from standard input" {
    needs mo-solve-mpi
    mo-coeffs c6 >table
    mo-solve advection --init 'sin(2*pi*x)' -n 32 -t 0 >start
    mo-solve advection --init @start -s table -n 32 -t 0.1 >serial
    INPUT=table ranks 2 advection --init @start -s - -n 32 -t 0.1 >parts
    agree 1e-12 serial parts
    INPUT=start ranks 2 advection --init @- -s table -n 32 -t 0.1 >parts
    agree 1e-12 serial parts
}

# Its steps are long enough for the state to be saved from within one.
@test "MPI: SIGTERM to mpirun leaves a checkpoint, a message and the snapshots" {
    needs mo-solve-mpi
    flow=(euler --init '1+sin(2*pi*(x+y+z))/9,1,0,0,1' -n 48x48x48 --time rk8 --dt 0.001 --every 1 -t 1000 -o out.npy)
    mpirun -n 2 mo-solve-mpi "${flow[@]}" --checkpoint state </dev/null 2>stderr &
    until [ -s out.partial.npy ] && [ "$(wc -c <out.partial.npy)" -gt 4000000 ]; do sleep 0.05; done
    kill $!
    wait $! || true
    grep -q 'go on with --resume state; the results so far are in out.partial.npy' stderr
    at=$(sed -n 's/.*stopped by a signal at t = \([^;]*\);.*/\1/p' stderr | head -n 1)
    mo-solve "${flow[@]:0:9}" -t "$at+1e-9" --resume state --totals | column mass | last | near 1e-12 1
}

@test "MPI: any equation" {
    as_serial_on 2x2 equation --fields u,v --rate 'u_xx+u_yy-u*v^2, v_xy/9+v_xx+v_yy+u*v^2' --bc y=even \
        --init '1+sin(2*pi*x),sin(2*pi*x)*cos(pi*y)' -n 32x32 -t 0.002
}

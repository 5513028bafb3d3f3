#!/usr/bin/env bats
load helpers

ranks() {
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
        PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_btl=self,vader OMPI_MCA_pml=ob1 \
        mpirun -n "$1" mo-solve-mpi "${@:2}" </dev/null
}

as_serial() {
    needs mo-solve-mpi
    mo-solve "$@" >serial
    for count in 1 2 3 4; do
        ranks $count "$@" >parts
        agree 1e-12 serial parts
    done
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

@test "MPI: a checkpoint moves between counts of ranks" {
    needs mo-solve-mpi
    problem=(advection --init 'sin(2*pi*x)' -n 64 --dt 0.005)
    ranks 3 "${problem[@]}" -t 0.1 --checkpoint state >/dev/null
    ranks 2 "${problem[@]}" -t 0.2 --resume state >parts
    mo-solve "${problem[@]}" -t 0.2 >serial
    agree 1e-12 serial parts
}

#!/usr/bin/env bats
load helpers

SAMPLE=(advection --init 'sin(2*pi*x)' -s c6 -n 16 --dt 0.01)

# survives SIGNAL ARGUMENT...: the run is stopped once it has saved its state, and then resumed.
survives() {
    local signal=$1
    shift
    rm -f state
    mo-solve "$@" >unbroken
    python - "$signal" mo-solve "$@" --checkpoint state --checkpoint-every 0.01 <<'EOF'
import os, signal, subprocess, sys
run = subprocess.Popen(sys.argv[2:], preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
while run.poll() is None and not os.path.exists("state"):
    pass
run.send_signal(getattr(signal, sys.argv[1]))
sys.exit(run.wait() == 0)
EOF
    mo-solve "$@" --resume state | cmp - unbroken
}

@test "a run that is stopped and resumed ends bit for bit as an unbroken one" {
    survives SIGTERM burgers --init '1+sin(2*pi*x)' --shocks -n 400 -t 2
    survives SIGINT euler -s pc6 --init '1+0.1*sin(2*pi*x),1,1,1' -n 24x24 -t 1.5 --dt 1e-3
    survives SIGTERM euler --bc x0=inflow,x1=outflow --sponge x1=12 --init 1,0.3,1 --boundary '1,0.3,1+sin(9*t)/20' \
        --source '0,-u,-u^2' -n 100 -t 3
    survives SIGKILL wave --init 'x*(1-x)*y*(1-y)' -n 48x48 -t 20 --dt 2e-3
}

@test "the sample of each format resumes" {
    mo-solve "${SAMPLE[@]}" -t 1 >unbroken
    for format in 1 2; do
        mo-solve "${SAMPLE[@]}" -t 1 --resume "$ROOT/tests/data/format$format.checkpoint" >resumed
        agree 1e-13 unbroken resumed
    done
}

# first_release NAME ARGUMENT...: a flow of that release, which it saved at t = 0.1 and took on to 0.2.
first_release() {
    local folder=$ROOT/tests/data/first-release
    eval "mo-solve $(sed -n "s/^$1 //p" "$folder/flows")" '"${@:2}"'
}

@test "a flow of the first release goes on with its method, through any number of checkpoints" {
    folder=$ROOT/tests/data/first-release
    for name in inflow forced duct sticky weno; do
        first_release $name -t 0.2 --resume "$folder/$name.checkpoint" >resumed 2>stderr
        agree 1e-13 "$folder/$name.tsv" resumed
        diff stderr /dev/null
    done
    for name in sod blast curved bent; do # its limiter, its WENO5, and its splitting on a curved grid
        first_release $name -t 0.2 --resume "$folder/$name.checkpoint" >resumed 2>stderr
        agree 1e-12 "$folder/$name.tsv" resumed
    done
    first_release inflow -t 0.15 --resume "$folder/inflow.checkpoint" --checkpoint later >/dev/null
    first_release inflow -t 0.2 --resume later >resumed
    agree 1e-13 "$folder/inflow.tsv" resumed
}

@test "where that method was wrong, a warning says so" {
    folder=$ROOT/tests/data/first-release
    says 0 'wall for a mirror' first_release gravity -t 0.2 --resume "$folder/gravity.checkpoint"
    agree 1e-13 "$folder/gravity.tsv" stdout
}

@test "a checkpoint keeps its integrator" {
    mo-solve "${SAMPLE[@]}" -t 0.1 --time ssp3 --checkpoint state >/dev/null
    says 0 'other options' mo-solve "${SAMPLE[@]}" -t 0.2 --resume state
    fact time <stdout | is ssp3
}

@test "a damaged or foreign checkpoint is refused" {
    for format in 1 2; do
        cp "$ROOT/tests/data/format$format.checkpoint" good
        size=$(wc -c <good)
        for at in 3 9 33 60 90 $((size - 40)) $((size - 1)); do
            { head -c $at good; printf '?'; tail -c +$((at + 2)) good; } >bad
            says 1 bad mo-solve "${SAMPLE[@]}" -t 1 --resume bad
            head -c $at good >bad
            says 1 bad mo-solve "${SAMPLE[@]}" -t 1 --resume bad
        done
        says 1 good mo-solve advection --init x -n 32 -t 1 --resume good
    done
}

#!/usr/bin/env bats
# Heat, waves and elliptic problems with their default solvers, at order 2.
load helpers

DISC=(--domain '-1.1:1.1,-1.1:1.1' --inside '1-x^2-y^2')

# at X: the last column of the rows whose first is X.
at() {
    rows | awk -v x="$1" '$1 == x { print $NF }'
}

# order PROBLEM OPTION...: that of the largest error, from the first grid to the last.
order() {
    mo-solve "$@" --errors | rows | awk 'NR == 1 { n = $1; e = $4 } END { print log(e / $4) / log($1 / n) }'
}

@test "data that do not fit the boundary do not ring" {
    mo-solve heat --init 1 -t .25 -n 100 --every .01 >run
    at 0.01 <run | sed -n 2p | within 2e-4 0.0564
    mo-solve heat --init 1 -t .25 -n 1000 --every .01 | column u | within 0.500000002 0.5
}

@test "a pulse in time is seen, sharp or smooth, early or late" {
    for source in 't<0.001?1000:0' 'abs(t-0.7)<5e-7?1e6:0' 'exp(-((t-0.6)/1e-4)^2)/1e-4/sqrt(pi)' \
        'mod(t,0.1)<0.001?100:0' 'max(0,1-abs(t-0.3)/1e-3)*1e3'; do
        mo-solve heat --init 0 --bc neumann --source "$source" -t 1 -n 100 | column u | within 1e-5 1
    done
    mo-solve heat --bc neumann --boundary 'x0=t>0.5&&t<0.5001?1e4:0' -t 4 -n 20 | column u | within 1e-9 1
    mo-solve wave --bc neumann --source 'abs(t-0.5)<5e-4?1e3:0' -t 1 -n 20 | column u | within 1e-9 0.5
}

@test "data that start with an infinite slope" {
    # A face at sqrt(t) lets in the heat sqrt(pi) t/2.
    mo-solve heat --boundary 'x0=sqrt(t)' -t 0.01 -n 400 --totals | column u | last | near 2e-4 0.00886227
}

@test "data that start as rounding noise do not stall the steps" {
    # The heat let into a long rod is the integral of 2 g'(s) sqrt((t - s)/pi), here summed as a series.
    timeout 60 mo-solve heat --boundary 'x0=1-exp(-20*t)' -t 0.01 -n 400 --totals | column u | last |
        near 3e-4 0.01390728
    for scheme in '' '-s c10'; do
        # shellcheck disable=SC2086 # an option and its value
        timeout 60 mo-solve heat $scheme --bc neumann --source '1-cos(3*t)' -t 1 -n 40 | column u | last |
            near 2e-5 0.95295999731
    done
    timeout 60 mo-solve wave --bc neumann --source '1-exp(-t/1e6)' -t 1 -n 40 | column u | last | near 1e-5 1/6e6
    timeout 60 mo-solve equation --init 0 --rate '(1+tanh(80*(t-0.3)))/2' -t 1 -n 16 | column u | last | near 1e-7 0.7
}

@test "a field that decays into the rounding of its source does not stall the steps" {
    timeout 60 mo-solve heat -s c10 -k 0.01 --bc periodic --source '1-exp(u)' --init 'sin(2*pi*x)/2' -t 100 -n 16 |
        column u | below 1e-14
    timeout 60 mo-solve heat -s c10 -k 0.01 --bc periodic --fields u,v --source 'v-1-u,1-v' --init '0,1+sin(2*pi*x)' \
        -t 100 -n 16 | column u | below 1e-14
    timeout 60 mo-solve wave -s c10 -k 0.01 --source '1-exp(u)' --init '1e-12*sin(pi*x)' -t 10 -n 32 |
        each 'y - 1e-12 * sin(pi * x) * cos(10 * sqrt(1 + pi^2 / 100))' | below 1e-14
}

@test "a daily wave is followed for a year" {
    mo-solve heat -k 1e-6 --let 'w=2*pi/86400' --let 'd=sqrt(2e-6/w)' --exact 'exp(-x/d)*sin(w*t-x/d)' \
        -t '365*86400' -n 50,100 --errors >errors
    column linf <errors | below 1e-3
    column order <errors | last | within 0.05 2
}

@test "the error of the steps is far below the grid's, and follows --tolerance" {
    decay() {
        mo-solve heat --init 'sin(pi*x)' -t 1 -n 32 "$@" | rows | at 0.5 |
            each 'x / exp(-(64 * sin(pi / 64)) ^ 2) - 1'
    }
    decay | below 4e-4 # the grid's is 8e-3
    decay --tolerance 1e-10 | below 1e-7
}

@test "a film thinner than a cell resists the same on any grid" {
    for n in 7 100 101; do
        mo-solve elliptic --domain 0:0.1 -k 'abs(x-.05)<5e-6?0.05:340' --boundary x0=1200 --boundary x1=350 -n $n |
            rows | sed -n 2p | each '340 * (1200 - y) / x * (1e-5 / 0.05 + (0.1 - 1e-5) / 340)' | near 1e-9 850
    done
    mo-solve elliptic -k '1/(1+1e4*exp(-((x-0.503)/1e-4)^2))' --boundary x1=1 -n 10 | at 0.1 |
        each 'x * (1 + sqrt(pi))' | near 1e-4 0.1
    mo-solve elliptic -k 'mod(x,1e-3)<5e-4?1:9' --source 1 -n 8 | at 0.5 | near 2e-3 5/72
    says 0 'k has features thinner' mo-solve elliptic -k 'abs(x-.51)<1e-4?1e-4:1' --source 1 -n 10 --method cg
}

@test "a source thinner than a cell gives all that it has" {
    for source in '(abs(x-.5)<.001)/.002' 'exp(-((x-.5)/1e-4)^2)/1e-4/sqrt(pi)'; do
        for n in 100 101; do
            mo-solve elliptic --source "$source" -n $n | each 'x < 0.49 ? y - x / 2 : 0' | below 1e-5
            mo-solve poisson --source "-$source" -n $n | each 'x < 0.4 ? y - x / 2 : 0' | below 1e-4
        done
    done
    total() {
        mo-solve heat --bc neumann -t 1 --totals "$@" | column u | last
    }
    total -n 10x10 --source '((x-0.53)^2+(y-0.42)^2<1e-6)/(pi*1e-6)' | near 1e-3 1
    total -n 6x6x6 --source '((x-0.53)^2+(y-0.42)^2+(z-0.5)^2<1e-4)/(4/3*pi*1e-6)' | near 2e-3 1
    total -n 10x10 --boundary 'y0=(abs(x-0.33)<1e-3)/2e-3' | near 1e-9 1
    total -n 50 --source '(abs(x-0.1-0.8*t)<1e-3)/2e-3' | near 1e-6 1
    total -n 10 --init '(abs(x-0.33)<1e-3)/2e-3' | near 1e-9 1
}

@test "a k of hashed noise acts as its harmonic mean, and fine layers hide no thin wall" {
    noise='(1+mod(43758.5453*sin(12.9898*x+78.233*y),1))'
    mo-solve elliptic -k "$noise" --source 1 -n 4x4 >noisy
    mo-solve elliptic -k '1/log(2)' --source 1 -n 4x4 >even
    agree 1e-4 noisy even
    mo-solve elliptic -k '(1+mod(1e5*(x+y),1))*(abs(x-0.501)<1e-9?1e-15:1)' --bc y=neumann --boundary x1=1 -n 4x2 |
        each 'z - (x > 0.501)' | below 1e-5
}

@test "noise in the initial values is kept" {
    mo-solve heat --bc neumann --init 'sin(12345*x*y+x)' -t 0 -n 8x8 | each 'z - sin(12345 * x * y + x)' | below 1e-11
}

@test "a condition for all faces reaches the cut edge" {
    mo-solve heat --init 1 --bc neumann "${DISC[@]}" -n 32 -t 1 | column u | grep -v nan | within 1e-12 1
    mo-solve heat --init 'x>0.3' --bc edge=neumann "${DISC[@]}" -n 32 -t 0.1 --totals --every 0.05 | column u |
        near 1e-4 0.97992
    mo-solve elliptic --boundary edge=2 "${DISC[@]}" -n 16 | column u | grep -v nan | within 1e-7 2
}

@test "each kind of edge has order 2" {
    for kind in dirichlet neumann robin:2; do
        order elliptic "${DISC[@]}" --bc $kind -k '2+x' --exact 'exp(x)*sin(y)' --source '-exp(x)*sin(y)' -n 40,640 | above 1.8
        order heat "${DISC[@]}" --bc $kind --exact 'exp(-5*t)*sin(x+2*y+1)' -t 0.2 -n 16,64 | above 1.7
        order wave "${DISC[@]}" --bc $kind --exact 'sin(3*x+4*y-5*t)' -t 0.5 -n 24,96 | above 1.7
    done
    order elliptic --domain -1.1:1.1,-1.1:1.1,-1.1:1.1 --inside '1-x^2-y^2-z^2' --bc robin:1 \
        --exact 'exp(x)*sin(y)+z' -n 16,64 | above 1.7
    order elliptic "${DISC[@]}" -k xy=0.5 --exact 'exp(x+y)' --source '-3*exp(x+y)' -n 20,80 | above 1.8
}

@test "a capacity, in two materials that touch" {
    # The contact takes the mean of the temperatures, weighted by sqrt(k c).
    mo-solve heat --domain -1:1 -k 'x<0?1:4' --capacity 'x<0?4:16' --init 'x<0' --bc neumann -t 0.05 -n 200 |
        at 0 | within 2e-4 0.2
    mo-solve heat -k 'x<0.43?1:4' --capacity 'x<0.43?1:3' --init 'x<0.43' --bc neumann -t 9 -n 10 |
        column u | within 1e-6 43/214
    order wave --capacity 4 --exact 'sin(2*x-t)' -t 1 -n 16,64 | within 0.1 2
}

@test "cylinders and spheres" {
    order heat -k 'x^2' --capacity 'x^2' --exact 'exp(-pi^2*t)*sin(pi*x+1e-99)/(pi*x+1e-99)' -t 0.1 -n 16,64 | within 0.2 2
    mo-solve elliptic -k x --source x -n 16 | each 'y - (1 - x * x) / 4' | below 1e-12
    order elliptic -k x --exact 'x^2-2*y^2+cos(y)' --source 'x*cos(y)' -n 128x128,256x256 | within 0.1 2
    says 0 'vanishes on the face x0' mo-solve elliptic -k x --boundary x0=1 -n 8
}

@test "k, the capacity, the source and Q may depend on the fields" {
    mo-solve elliptic -k '1+u' --boundary x1=1 -n 16 | each 'y - sqrt(1 + 3 * x) + 1' | below 1e-9
    mo-solve elliptic -k u --source 2 -n 16 | each 'y * y - 2 * x * (1 - x)' | below 1e-9
    mo-solve elliptic --source 'exp(u)' -n 200 | at 0.5 | within 1e-6 0.1405392 # Bratu
    mo-solve elliptic --bc 'x0=neumann,x1=robin:5.67e-8*u^3' --boundary x0=56700 -k 50 -n 8 | at 1 | near 1e-9 1000
    mo-solve heat --bc neumann --init 0.1 --source '10*u*(1-u)' -t 1 -n 100 | column u | within 1e-6 0.9995916
    mo-solve heat --bc neumann --init 1 --capacity u --source 1 -t 4 -n 100 | column u | within 1e-5 3
    mo-solve heat --source '-sqrt(u)' --init 1 --bc neumann -t 3 -n 10 | column u | below 1e-8
    order heat --fields u,v --source 'v, -u' --exact 'exp(-t)*sin(x)*sin(t), exp(-t)*sin(x)*cos(t)' -t 1 -n 16,64 |
        within 0.1 2
    order wave --domain -10:10 --source '-sin(u)' --exact '4*atan(exp((x-0.6*t)/0.8))' -t 2 -n 100,400 | within 0.1 2
}

@test "Helmholtz's equation" {
    mo-solve elliptic --source '625*u' --exact 'sin(15*x+20*y)' -n 128x128,256x256 --errors >errors
    column order <errors | last | within 0.2 2
    fact iterations <errors | below 30
    order elliptic --source '400*u' --exact 'sin(20*x)' -n 200,400 | within 0.1 2
}

@test "a pulse leaves through an absorbing face" {
    mo-solve wave --init 'exp(-200*(x-0.5)^2)' --bc absorbing -t 1 -n 200 | column u | below 1e-3
    order wave --bc absorbing -k '4' --exact 'sin(3*x+4*y-10*t)' -t 0.3 -n 32x32,64x64 | within 0.2 2
}

@test "tensors, with fluxes and on stretched axes" {
    mo-solve heat -k xy=0.5 --bc robin:1 --map 'x*(1+x)/2,y' --exact 'exp(-7*t)*sin(x+2*y)' -t 0.1 -n 32x32,64x64 --errors |
        column l2 | xargs | each 'x / y' | near 0.1 4
}

@test "heat stays within the range of its data" {
    for case in '--init x<0.3 -n 200' '--init sin(99*x*y)>0 -k x<0.5?1e3:1e-2 -n 24x24' \
        '--init 0 --boundary x0=t>0.01&&t<0.02 --bc x1=neumann -n 100' '--init abs(x-0.5)<0.1 -k u^2 -n 100'; do
        read -ra words <<<"$case"
        mo-solve heat "${words[@]}" -t 0.05 --every 0.001 --tolerance 1e-4 | column u | within 0.5001 0.5
    done
}

@test "iteration counts do not grow, with jumps and holes too" {
    count() {
        mo-solve elliptic --source 1 "$@" -p 1 | fact iterations
    }
    count -n 33x33,200x200 -k '1+x*y' --bc x=periodic | below 9
    count -n 32x32,256x256 -k '(x-.5)^2+(y-.5)^2<.09?1e-4:1' | below 13
    count -n 32x32,256x256 --inside '.2-(x-.5)^2-(y-.5)^2' | below 9
    count -n 12x12x12,32x32x32 -k 'abs(x-.53)<.001&&y<0.7?1e5:1' | below 12
}

@test "a steady solve does not stop while the error hides where k is small" {
    solve() {
        mo-solve elliptic -n 48x48 "$@" --tolerance 1e-14 >converged
        mo-solve elliptic -n 48x48 "$@" >usual
        agree 1e-6 usual converged
    }
    solve -k 'exp(30*x)' --boundary x+y
    solve -k 'exp(8*sin(9*x)*cos(7*y))' --fields u,v --source v,-u --boundary x+y,x
}

@test "a problem that nothing holds is solved only if it balances" {
    order elliptic --bc neumann --exact 'cos(pi*x)*y^2' --source 'cos(pi*x)*(pi^2*y^2-2)' -n 16x16,64x64 | within 0.1 2
    says 1 'no solution.* mean' mo-solve elliptic --bc neumann --source 1 -n 8x8
    says 1 'no solution' mo-solve elliptic --source '4*exp(u)' -n 32
    says 1 't = 0\.99.* no step' mo-solve heat --bc neumann --init 1 --source 'u^2' -t 2 -n 8
    says 1 'capacity is not positive' mo-solve heat --capacity x-0.5 -t 1 -n 8
    says 1 'k is not positive.* t = 0\.5' mo-solve heat --init x -k 0.5-t -t 1 -n 8
    says 2 'do not take --capacity' mo-solve heat --capacity 2 --method weighted2 -t 1 -n 8
    says 2 'no edge' mo-solve heat --bc edge=neumann -t 1 -n 8
}

@test "a resumed run ends as an unbroken one" {
    for case in 'heat -k 1+u^2 -n 12x12' 'heat -n 12x12' 'wave -s c10 -k 1+x -n 30'; do
        read -ra words <<<"$case"
        problem=("${words[@]}" --init 'x*(1-x)' --source 't>0.3' --every 0.25 --tolerance 1e-7)
        mo-solve "${problem[@]}" -t 0.5 --checkpoint state >/dev/null
        mo-solve "${problem[@]}" -t 1 --resume state | rows | tail -n 30 >resumed
        mo-solve "${problem[@]}" -t 1 | rows | tail -n 30 >unbroken
        agree 1e-7 resumed unbroken
    done
}

#!/usr/bin/env bats
load helpers

WAVY='x+0.4*sin(pi*y/8), y+0.4*sin(pi*x/8)'

vortex() {
    mo-solve euler --domain -8:8,-8:8 --let 'g=5/(2*pi)*exp((1-(x-t)^2-y^2)/2)' --let 'T=1-g^2/7' \
        --exact 'T^2.5, 1-y*g, (x-t)*g, T^3.5' -t 0.2 --time rk8 --cfl 0.8 -n 64,96 --errors "$@"
}

@test "the isentropic vortex converges at order 8, on straight and wavy grids" {
    vortex | column order | last | above 8
    vortex --map "$WAVY" | column order | last | above 8
}

@test "a uniform flow stays uniform on wavy grids" {
    mo-solve euler --domain -8:8,-8:8 --map "$WAVY" --exact 1,0.5,0.3,1 -n 24 -t 5 --cfl 0.5 --errors |
        column linf | below 1e-12
    mo-solve euler --map 'x+0.04*sin(2*pi*(y+z)), y+0.04*sin(2*pi*(x+z)), z+0.04*sin(2*pi*(x+y))' \
        --exact 1,0.5,0.3,0.2,1 -n 10x10x10 -t 0.2 --cfl 0.5 --errors | column linf | below 1e-12
}

@test "Sod's tube is sharper than with weno5, and does not overshoot" {
    tube() {
        mo-solve euler --init 'x<0.5?1:0.125, 0, x<0.5?1:0.1' --bc outflow -n 400 -t 0.2 "$@"
    }
    # Against the exact density: a fan, two plateaus, and the two states at rest.
    mean_error() {
        each '(s = (x - 0.5) / 0.2) * 0 + y - (s < -1.183216 ? 1 : s < -0.070273 ? (5 / 6 - s / 7.099296) ^ 5 : s < 0.927453 ? 0.426319 : s < 1.752156 ? 0.265574 : 0.125)' |
            awk '{ sum += $1 < 0 ? -$1 : $1 } END { print sum / NR }'
    }
    tube --shocks >ours
    mean_error <ours | below "$(tube -s weno5 | mean_error)"
    each 'y / (x < 0.52 ? 1 : x < 0.72 ? 0.426319 : x < 0.87 ? 0.265574 : 0.125)' <ours | below 1.01
    tube --shocks -s c6 | column rho | above 0.1249
}

@test "Shu and Osher's problem is closer to a fine run than with weno5" {
    density() {
        mo-solve euler --domain -5:5 --bc x0=inflow,x1=outflow -t 1.8 "$@" \
            --init 'x<-4?3.857143:1+0.2*sin(5*x), x<-4?2.629369:0, x<-4?10.33333:1' | column rho
    }
    distance() {
        paste - fine | awk '{ sum += $1 < $2 ? $2 - $1 : $1 - $2 } END { print sum / NR }'
    }
    density -s weno5 -n 1000 | awk 'NR % 5 == 1' >fine
    density --shocks -n 200 | distance | below "$(density -s weno5 -n 200 | distance)"
}

@test "sound reflects from walls at the order of the scheme" {
    mo-solve euler --bc wall --let 'e=1e-7' -n 32 -t 1.5 --errors \
        --exact '1.4+1.4*e*cos(pi*x)*cos(pi*t), e*sin(pi*x)*sin(pi*t), 1+1.4*e*cos(pi*x)*cos(pi*t)' |
        column linf | below 1e-12
}

@test "a shear wave decays at the viscous rate, free and between walls" {
    shear() {
        mo-solve euler --viscosity 0.01 --exact '1, 1e-5*sin(2*pi*y)*exp(-0.04*pi^2*t), 0, 1' -t 1 -n 4x32 \
            --cfl 0.4 --errors=u "$@" | column linf
    }
    shear | below 1e-12
    shear --bc y=wall | below 1e-8
}

@test "a filter removes the sawtooth that a central scheme keeps" {
    noise() {
        mo-solve euler -s c6 --init '1+sin(2*pi*x)/5+cos(32*pi*x)/100, 1, 1' -n 32 -t 1 --cfl 0.3 "$@" |
            each 'sqrt((y - 1 - sin(2 * pi * x) / 5) ^ 2)'
    }
    noise | near 0.01 0.01
    noise --filter f10 | below 1e-6
}

@test "steady flow over a bump keeps its entropy" {
    mo-solve euler --steady --bc x=inflow,y=wall --domain -1.5:1.5,0:1 --map 'x, y+exp(-25*x^2)*(1-y)/16' \
        --init 1.4,0.5,0,1 -n 60x12 >flow
    paste <(column rho <flow) <(column p <flow) | each 'y / (x / 1.4) ^ 1.4' | near 0.01 1
}

@test "a loss of density stops the run, with its time and cause" {
    says 1 't = .*--shocks' mo-solve euler --init 'x<0.5?1:0.001, 0, x<0.5?1000:0.01' --bc outflow -n 100 -t 0.01
    says 1 'positive' mo-solve euler --init '-1,0,1' -n 16 -t 1
}


@test "Woodward and Colella's blast waves stay positive, and meet where they should" {
    mo-solve euler --init '1, 0, x<0.1?1000:x>0.9?100:0.01' --bc wall --shocks -n 300 -t 0.038 |
        rows | awk '$1 > 0.72' | sort -g -k 2 | last | each x | within 0.02 0.78
}

# four_shocks FACTOR ARGUMENT...: the density in Lax and Liu's third problem, which starts so many times as high.
four_shocks() {
    mo-solve euler --let 'R=x>0.8' --let 'T=y>0.8' --bc outflow --shocks -n 30x30 "${@:2}" --init \
        "($1)*(R?(T?1.5:0.5323):(T?0.5323:0.138)),R?0:1.206,T?0:1.206,R?(T?1.5:0.3):(T?0.3:0.029)" | column rho
}

asymmetry() {
    python -c 'import sys, numpy; u = numpy.loadtxt(sys.stdin).reshape(31, 31); print(abs(u - u.T).max())'
}

@test "with shocks a symmetry is kept, and so is a slight asymmetry" {
    four_shocks 1 -t 0.8 | asymmetry | within 0 0
    four_shocks '1+1e-11*x' -t 0.1 | asymmetry | above 1e-12
}

@test "rounding does not decide whether a wave at rest leaves through an outflow" {
    four_shocks 1 -t 0.008 >plain
    four_shocks '1+1e-15*sin(991*x+577*y)' -t 0.008 >rough
    agree 1e-10 plain rough
}

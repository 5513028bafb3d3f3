#!/usr/bin/env bats
load helpers

order() {
    mo-solve equation "$@" --errors | column order | last
}

SOLITON=(--domain -20:20 --rate '-6*u*u_x-u_xxx' --exact '2/cosh(x-4*t)^2' -t 0.5)

@test "the soliton of Korteweg and de Vries converges at the scheme's order" {
    order "${SOLITON[@]}" -s e4 -n 200,400 | within 0.2 4
    order "${SOLITON[@]}" -s c6 -n 200,400 | within 0.3 6
    order "${SOLITON[@]}" -n 200,300 | within 1 10
    mo-solve equation "${SOLITON[@]}" -n 128 --totals | column u | within 1e-8 4
}

@test "each derivative, mixed ones too" {
    for case in 'u_x:sin(x+t)' 'u_xx:exp(-t)*sin(x)' 'u_xxx:sin(x-t)' '-u_xxxx:exp(-t)*sin(x)' 'u_xxxxx:sin(x+t)' \
        'u_xxxxxx:exp(-t)*sin(x)'; do
        order --domain '0:2*pi' --rate "${case%:*}" --exact "${case#*:}" -t 0.3 -s c8 -n 8,16 | within 0.6 8
    done
    order --domain '0:2*pi,0:2*pi' --rate 'u_xx+u_yy+u_yx+u_xyy' --exact 'exp(-3*t)*sin(x+y-t)' -t 0.3 -s c6 -n 10,20 | within 0.3 6
}

@test "even and odd faces" {
    order --rate u_xx --bc x0=odd,x1=even --exact '1+exp(-(1.5*pi)^2*t)*sin(1.5*pi*x)' -t 0.05 -s c6 -n 8,16 | within 0.2 6
    order --fields p,v --rate '-v_x,-p_x' --bc even --odd v --exact 'cos(pi*x)*cos(pi*t),sin(pi*x)*sin(pi*t)' -t 1.2 -n 5,10 |
        within 0.3 10
}

@test "the step follows the linearisation, and sees a pulse" {
    mo-solve equation --fields u,v --rate 'v,u_xx' --init 'sin(2*pi*x),0' -t 1 -n 64 >run
    fact steps <run | below 70 # a bound by row sums would ask for 8,000
    each 'y - sin(2 * pi * x)' <run | below 1e-8
    mo-solve equation --rate '1e-3*u_xx+(abs(t-0.5)<1e-4)*5e3' --init 0 -t 1 -n 8 | column u | within 1e-9 1
    mo-solve equation --rate '-1000*u+u_x' --init 1 -t 0.01 -n 8 | column u | near 1e-6 4.539993e-5
}

@test "a field that is lost in the rounding of its rate does not shorten the steps" {
    mo-solve equation --rate 'u_xx/99+1-exp(u)' --init 'sin(2*pi*x)' -t 30 -n 32 >run
    fact steps <run | below 600
    column u <run | below 1e-13
    timeout 60 mo-solve equation --fields u,v --rate 'v,u_xx+4*pi^2*sin(2*pi*x)-3*v' --init 'sin(2*pi*x),0' -t 10 -n 64 >run
    fact steps <run | below 500
    each 'y - sin(2 * pi * x)' <run | below 1e-11
}

@test "a stiff run takes long steps, keeps its accuracy, and resumes" {
    problem=(equation --domain '0:2*pi' --rate '-u_xxxx-u^3+cos(t+x)+sin(t+x)+sin(t+x)^3' --init 'sin(x)' -n 40 --every 1)
    mo-solve "${problem[@]}" -t 2 >unbroken
    fact steps <unbroken | below 1200 # rk8 alone takes 40,000
    rows <unbroken | tail -n 40 | each 'y - sin(x + 2)' | below 1e-10
    mo-solve "${problem[@]}" -t 1 --checkpoint state >/dev/null
    mo-solve "${problem[@]}" -t 2 --resume state | rows | tail -n 40 | cmp - <(rows <unbroken | tail -n 40)
}

@test "the kinks of Cahn and Hilliard, and of the sine-Gordon equation" {
    mo-solve equation --rate '6*u*u_x^2+(3*u^2-1)*u_xx-0.02*u_xxxx' --bc even --domain -2:2 --exact 'tanh(5*x)' -n 64 -t 1 |
        each 'y - (1 - 2 / (1 + exp(10 * x)))' | below 1e-5
    mo-solve equation --fields u,v --rate 'v,u_xx-sin(u)' --let 's=(x-0.6*t)/0.8' --exact '4*atan(exp(s)),-1.5/cosh(s)' \
        --bc even --domain -20:30 -n 300 -t 10 --errors | column linf | below 1e-7
}

@test "Burgers' equation as a rate agrees with the flow solver" {
    mo-solve equation --rate '0.05*u_xx-u*u_x' --init 'sin(2*pi*x)' -t 0.3 -n 128 >ours
    mo-solve burgers --viscosity 0.05 -s c10 --init 'sin(2*pi*x)' -t 0.3 -n 128 >theirs
    agree 1e-8 ours theirs
}

@test "it resumes bit for bit" {
    problem=(equation --fields 'u,v' --rate 'u_xx+u_yy-u*v^2, v_xy/9+v_xx+v_yy+u*v^2' --bc y=even --init '1,sin(2*pi*x)*cos(pi*y)'
        -n 16x16 --every 0.01)
    mo-solve "${problem[@]}" -t 0.01 --checkpoint state >/dev/null
    mo-solve "${problem[@]}" -t 0.02 | rows | tail -n 272 >unbroken
    mo-solve "${problem[@]}" -t 0.02 --resume state | rows | tail -n 272 | cmp - unbroken
}

@test "bad equations are refused" {
    says 2 'no axis y' mo-solve equation --rate u_y --init x -n 8 -t 1
    says 2 'w_x' mo-solve equation --rate w_x --init x -n 8 -t 1
    says 2 'nothing for v' mo-solve equation --fields u,v --rate u=v --init x,x -n 8 -t 1
    says 1 'central' mo-solve equation --rate u_x --init x -n 8 -t 1 -s l59
    says 1 'not finite at x = 0' mo-solve equation --rate 1/u --init x -n 8 -t 1
    says 1 'at t = (1|0\.9999)' mo-solve equation --rate 'u^2' --init 1 -n 8 -t 2
}

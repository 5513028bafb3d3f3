#!/usr/bin/env bats
load helpers

@test "the sample of format 1 opens whole" {
    mo-stability "$ROOT/tests/data/format1.table" >verdicts
    column order <verdicts | is 9 6 1 6 5 nan 5
    column sign <verdicts | sed -n 1,3p | is -1 1 -1
    column smin <verdicts | is 0.835 nan nan nan 0.5 1 nan
    mo-spectrum -n 3 "$ROOT/tests/data/format1.table" | column im | sed -n '2p;5p' | near 1e-13 1.57077018753775 14/9
}

@test "three columns typed from a paper are an operator" {
    printf '%s\n' '-2 0 -0.0277778' '-1 0.333333 -0.777778' '0 1 0' '1 0.333333 0.777778' '2 0 0.0277778' |
        mo-coeffs - >table
    fact target <table | is d1
    fact order <table | is 6
    printf '%s\n' '-1 1/10 6/5' '0 1 -12/5' '1 1/10 6/5' | mo-coeffs - | fact target | is d2
}

@test "the rows outrank the order that is claimed" {
    mo-coeffs c6 | awk -v OFS='\t' '$4 == 1 || $4 == -1 { $5 = "1/4"; $6 = $4 * 3 "/4" } $4 * $4 == 4 { $6 = 0 } 1' >edited
    says 0 order mo-stability edited
    column order <stdout | is 4
}

@test "weights keep their digits through a table" {
    mo-coeffs --rhs -4:4 --target d2 | mo-coeffs - | column rhs | sed -n 5p | near 0 -205/72
    mo-coeffs l59 | mo-coeffs - | cmp - <(mo-coeffs l59)
}

@test "a table that is cut off anywhere is refused" {
    mo-coeffs l57 >whole
    for lines in 2 3 7 9 16 22; do
        head -n $lines whole >part
        says 1 'part:' mo-spectrum part
    done
    mo-coeffs c6 | head -c -12 >part
    says 1 'part:' mo-spectrum part
}

@test "malformed tables name the line and the cause" {
    mo-coeffs c4 >good
    sed '4s/\t1\t0$/\t1\t0x/' good >bad
    says 1 'bad:4: .*0x' mo-spectrum bad
    sed 's/format=1/format=2/' good >bad
    says 1 'bad:2: .*format' mo-spectrum bad
    sed 's/0\.25/0.5/; s/0\.75/1/' good >bad
    says 1 'unit circle' mo-spectrum bad
    says 1 'no operator' mo-spectrum /dev/null
}

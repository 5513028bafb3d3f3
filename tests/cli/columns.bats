#!/usr/bin/env bats
load helpers

# reads TEXT [OPTION...]: the file holds y = 3x at x = 0.5, 1.5, 2.5.
reads() {
    printf %b "$1" | mo-apply "${@:2}" | rows | within 1e-14 0.5 3 1.5 3 2.5 3
}

# refuses TEXT PATTERN
refuses() {
    printf %b "$1" >data
    says 1 "data:$2" mo-apply data
}

@test "separators" {
    reads '  0.5   1.5\n1.5\t4.5\n2.5 7.5'
    reads '0.5,1.5\n1.5, 4.5\n2.5 ,7.5\n'
    reads '0,5;1,5\n1,5;4,5\n2,5;7,5\n'
    reads '0,5\t1,5\n1,5\t4,5\n2,5\t7,5\n'
    reads '0.5,1.5,\n1.5,4.5,\n2.5,7.5,\n'
    reads '"0.5","1.5"\n"1.5","4.5"\n"2.5","7.5"\n'
}

@test "line ends, marks and encodings" {
    reads '0.5 1.5\r\n1.5 4.5\r\n2.5 7.5\r\n'
    reads '0.5 1.5\r1.5 4.5\r2.5 7.5\r'
    reads '\xef\xbb\xbf0.5 1.5\n1.5 4.5\n2.5 7.5\n'
    reads 't,\xb5m\n0.5,1.5\n1.5,4.5\n2.5,7.5\n' -y 'µm'
    for encoding in UTF-16 UTF-16LE UTF-16BE; do
        printf 't\tv\r\n0.5\t1.5\r\n1.5\t4.5\r\n' | iconv -t $encoding | mo-apply -y v | each y | is 3 3
    done
}

@test "comments, titles, headers and stray blank rows" {
    reads '% run 7\n# t v\n0.5 1.5\n1.5 4.5 # fine\n\n2.5 7.5\n\n' -x t -y v
    reads 'Wind tunnel, run 7,,\nt,v\n0.5,1.5\n1.5,4.5\n2.5,7.5\n' -y v
    reads '"time (s)" "mean speed"\n0.5 1.5\n1.5 4.5\n2.5 7.5\n' -y 'mean speed'
    reads 'v site t\n1.5 a 0.5\n4.5 b 1.5\n7.5 c 2.5\n' -x t -y v
}

@test "Fortran's numbers" {
    reads '5.0D-1 +1.5d0\n1.5E+00 0.45+001\n2.5 .75D1\n'
}

@test "the locale changes nothing" {
    LC_ALL=de_DE.UTF-8 reads '0.5 1.5\n1.5 4.5\n2.5 7.5\n'
}

@test "no row is dropped in silence" {
    refuses '0 1\n1\n2 3\n' 2:
    refuses '0 1\n1 2 3\n2 3\n' 2:
    refuses '0,1,1\n1,,2\n2,3,3\n' '2:.*(missing|empty)'
    refuses '0 1\n1 nan\n2 3\n' '2:.*nan'
    refuses '0 1\n1 1e999\n2 3\n' 2:
    refuses '0 1\n1 2x\n2 3\n' '2:.*2x'
    refuses '0 1x\n1 2\n2 3\n3 4\n' 1:
    refuses '0 1\n1 2\ntotal 3\n' 3:
    refuses '' ''
}

@test "a doubtful comma is not guessed" {
    refuses '0 1,000\n1 2,000\n2 3,500\n' '.*--decimal'
    mo-apply --decimal comma --order 2 data | each y | sed -n 2p | is 1.25
}

@test "an unknown column is named, with those there are" {
    printf 't speed\n0 1\n1 2\n' >data
    says 1 'sped.*speed' mo-apply -y sped data
}

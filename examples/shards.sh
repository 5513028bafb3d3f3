#!/bin/sh
# A sweep in four parts at once, joined. With GNU parallel, the loop is
#     parallel -k 'mo-coeffs ... --shard {}/4 | mo-stability' ::: 1 2 3 4
# and in a job array each task runs one part, as --shard "$SLURM_ARRAY_TASK_ID/4".
set -eu
for i in 1 2 3 4; do
    mo-coeffs cud3 -M 3 --smin -1:0.5:40 --smax 0.6:2:40 --shard $i/4 -j 1 -o part$i.table &
done
wait
mo-stability part1.table part2.table part3.table part4.table -o shards.tsv --plot shards.png

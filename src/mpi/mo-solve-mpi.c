/* mo-solve on a row of MPI processes, each with a slab of x. All of MPI is in this file. */
#include "cli/output.h"
#include "solve/problem.h"

#include <mpi.h>
#include <omp.h>
#include <stdlib.h>

enum { DOWNWARDS, UPWARDS, READY, VALUES };

static mo_team team;

static void exchange(const mo_team *t, double *const out[2], double *const in[2], size_t count)
{
    const int size = (int)t->size, rank = (int)t->rank,
              neighbours[2] = {in[0] ? (rank + size - 1) % size : MPI_PROC_NULL,
                               in[1] ? (rank + 1) % size : MPI_PROC_NULL};
    for (int way = DOWNWARDS; way <= UPWARDS; way++)
        MPI_Sendrecv(out[way], out[way] ? (int)count : 0, MPI_DOUBLE, neighbours[way], way,
                     in[1 - way], in[1 - way] ? (int)count : 0, MPI_DOUBLE, neighbours[1 - way],
                     way, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

static void reduce(const mo_team *t, mo_reduction how, double *values, size_t count)
{
    (void)t;
    MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, how == MO_SUM ? MPI_SUM : MPI_MAX,
                  MPI_COMM_WORLD);
}

/* The first rank asks for one slab at a time, so it never holds more than two. */
static void collect_slabs(const double *values, size_t count, collector take, void *data)
{
    if (team.rank > 0) {
        MPI_Recv(NULL, 0, MPI_INT, 0, READY, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Send(values, (int)count, MPI_DOUBLE, 0, VALUES, MPI_COMM_WORLD);
        return;
    }
    take(data, values, count);
    for (int rank = 1; rank < (int)team.size; rank++) {
        MPI_Status status;
        int size;
        MPI_Send(NULL, 0, MPI_INT, rank, READY, MPI_COMM_WORLD);
        MPI_Probe(rank, VALUES, MPI_COMM_WORLD, &status);
        MPI_Get_count(&status, MPI_DOUBLE, &size);
        double *slab = cli_doubles((size_t)size);
        MPI_Recv(slab, size, MPI_DOUBLE, rank, VALUES, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        take(data, slab, (size_t)size);
        cli_release(slab);
    }
}

/* A rank that fails must take the others with it, and leaving without MPI_Finalize does that. */
static void leave(void)
{
    if (cli_has_finished())
        MPI_Finalize();
}

int main(int argc, char **argv)
{
    int level, rank, size;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    team = (mo_team){(size_t)rank, (size_t)size, exchange, reduce};
    cli_is_follower = rank > 0;
    if (!getenv("OMP_NUM_THREADS")) /* ranks are the usual way to fill a node */
        omp_set_num_threads(1);
    atexit(leave);
    return solve_main(argc, argv, "mo-solve-mpi", &(world){&team, collect_slabs});
}

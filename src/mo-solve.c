#include "solve/problem.h"

int main(int argc, char **argv)
{
    return solve_main(argc, argv, "mo-solve", NULL);
}

#include "fuzz.h"

#include "pde/checkpoint.h"

static void try_stream(FILE *stream)
{
    double values[16];
    mo_checkpoint_label label = {"advection n=16 x=0:1:periodic", 0, 16};
    mo_state state = {.count = 1, .arrays = {values}};
    mo_error error;
    mo_checkpoint_read(stream, &label, 0, 16, &state, &error);
}

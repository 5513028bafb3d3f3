/* A fuzz target defines `try_stream`, which must survive any bytes. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include <stdint.h>
#include <stdio.h>

static void try_stream(FILE *stream);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FILE *stream = fmemopen((void *)data, size, "r");
    if (stream) {
        try_stream(stream);
        fclose(stream);
    }
    return 0;
}

#endif

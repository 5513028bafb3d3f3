#include "fuzz.h"

#include "cli/number.h"
#include "text/sheet.h"

static void try_stream(FILE *stream)
{
    mo_sheet sheet;
    mo_error error;
    if (mo_sheet_open(&sheet, stream, cli_scan, MO_ANY_DECIMAL, &error) == MO_OK) {
        for (size_t c = 0; c < sheet.width; c++)
            sheet.columns[c].wanted = c != 2;
        mo_sheet_read(&sheet, &error);
    }
    mo_sheet_clear(&sheet);
}

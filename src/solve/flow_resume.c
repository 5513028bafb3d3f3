/* The method of a flow, as its checkpoints name it: the integrator, and a mark if the run began in
 * the first release. A resumed run keeps both, whatever the defaults have become. */
#include "solve/flows.h"

#include "cli/scheme.h"
#include "pde/flow/faces/mirror.h"

#include <string.h>

static const char first_release_mark[] = "/0.1";

const char *flow_method(const mo_flow_setup *s)
{
    return cli_format("%s%s", cli_integrator_is_typed(s->method) ? "@" : s->method->name,
                      s->first_release ? first_release_mark : "");
}

const mo_integrator *adopt_resumed_method(mo_flow_setup *s)
{
    const char *method = resumed_method();
    if (!method)
        return NULL;
    if (*method == '@' && !cli_named("time")->count)
        cli_die(CLI_USAGE, "the checkpoint's run had --time @FILE; give that again");
    const char *mark = method + strcspn(method, "/");
    s->first_release = !*method || strcmp(mark, first_release_mark) == 0;
    return mo_integrator_find(cli_format("%.*s", (int)(mark - method), method));
}

/* What the first release did wrong; or NULL. */
static const char *known_fault(const mo_flow *f)
{
    const char *fault = NULL;
    MO_EACH_FACE(face, f) {
        if (face->mirror && !mo_is_true_mirror(f, face))
            fault = "takes a wall for a mirror although the equations are not symmetric about it";
        if (mo_has_kind(face, MO_OUTFLOW) && f->fields > 1 &&
            (f->grid->rank > 1 || f->setup.source))
            fault = "holds back at an outflow the waves that travel along it or have a source";
    }
    return fault;
}

void warn_of_first_release(const mo_flow *f)
{
    const char *fault = f->setup.first_release ? known_fault(f) : NULL;
    if (fault)
        cli_warn("the run goes on with the method of the first release, which %s; a new run does "
                 "not",
                 fault);
}

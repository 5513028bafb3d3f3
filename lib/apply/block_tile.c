/* Copies the ends of a tile, and applies its blocks there. The room holds, in rows:
 *
 *     u_head | u_tail | the rises of the two blocks | w_head | w_tail */
#include "apply/block_tile.h"

/* For lines that fill their vectors. */
static void find_body(const mo_tiling *tiling, size_t *head, size_t *body)
{
    *head = mo_whole_blocks(tiling->blocks[0].size);
    *body = (tiling->axis.n - tiling->blocks[1].size) / MO_MAX_LANES * MO_MAX_LANES;
    if (*body <= *head)
        *head = *body = 0;
}

size_t mo_block_tile_room(const mo_tiling *tiling)
{
    const mo_tile *s = &tiling->shape;
    size_t head, body;
    find_body(tiling, &head, &body);
    const size_t all = s->before + s->after + 2 * (s->length + MO_MAX_BLOCK);
    return MO_MAX(tiling->kernel->lanes * all, tiling->width * (all - 2 * (body - head)));
}

/* The rows of a head and of the tail that follows it, from one end of the lines inwards. */
MO_INLINE mo_lanes from_end(const mo_tiling *tiling, const mo_tile *t, mo_lanes tail, size_t side)
{
    if (side == 0)
        return mo_lanes_from(tail, -(ptrdiff_t)t->head);
    const mo_lanes last = mo_lanes_from(tail, (ptrdiff_t)(tiling->axis.n - 1 - t->body));
    return (mo_lanes){last.at, 1, -last.step};
}

/* Those of the vector of lines that begins with `line`. */
MO_INLINE double *rises_of(const mo_tile *t, size_t side, size_t line)
{
    return mo_lanes_from(t->w_head, -(ptrdiff_t)(1 + side) * MO_MAX_BLOCK).at + line * MO_MAX_BLOCK;
}

MO_INLINE void lay_out(const mo_tiling *tiling, const mo_place *at, double *room, mo_tile *t)
{
    const size_t lanes = tiling->kernel->lanes, width = MO_MAX(lanes, at->lines);
    t->before = tiling->shape.before;
    t->length = tiling->shape.length;
    t->after = tiling->shape.after;
    t->columns = width / lanes;
    t->period = t->head = t->body = 0;
    if (at->lines == width)
        find_body(tiling, &t->head, &t->body);
    t->u = at->u;
    t->w = at->w;
    const size_t tail = t->length + t->after - t->body;
    t->u_head = (mo_lanes){room, 1, (ptrdiff_t)width};
    t->u_tail = mo_lanes_from(t->u_head, (ptrdiff_t)(t->before + t->head));
    t->w_head = mo_lanes_from(t->u_tail, (ptrdiff_t)(tail + 2 * (size_t)MO_MAX_BLOCK));
    t->w_tail = mo_lanes_from(t->w_head, (ptrdiff_t)t->head);
}

void mo_block_tile_open(const mo_tiling *tiling, const mo_place *at, double *room, mo_tile *t)
{
    lay_out(tiling, at, room, t);
    const mo_kernel *kernel = tiling->kernel;
    const size_t n = tiling->axis.n, width = (size_t)t->u_tail.step,
                 margins[2] = {t->before, t->length + t->after - tiling->unread - n};
    mo_to_rows(kernel, from_end(tiling, t, t->u_tail, 0).at, width, at->u, at->lines, t->head);
    mo_to_rows(kernel, t->u_tail.at, width, mo_lanes_from(at->u, (ptrdiff_t)t->body), at->lines,
               n - t->body);
    for (size_t side = 0; side < 2; side++) {
        for (size_t line = 0; line < width; line += kernel->lanes) {
            const mo_lanes end = mo_lane(from_end(tiling, t, t->u_tail, side), line),
                           beyond = {end.at - end.step, 1, -end.step}, constant = {end.at, 1, 0};
            if (margins[side] > 0)
                kernel->transfer(&beyond, &constant, margins[side], false);
            kernel->mix_end(&tiling->blocks[side], &end, rises_of(t, side, line));
        }
    }
}

void mo_block_tile_close(const mo_tiling *tiling, const mo_place *at, const mo_tile *t, bool add)
{
    const mo_kernel *kernel = tiling->kernel;
    for (size_t side = 0; side < 2; side++) {
        for (size_t line = 0; line < at->lines; line += kernel->lanes) {
            const mo_lanes end = mo_lane(from_end(tiling, t, t->w_tail, side), line);
            kernel->finish_end(&tiling->blocks[side], &end, rises_of(t, side, line), t->factor);
        }
    }
    mo_transfer(kernel, at->w, t->w_head, at->lines, t->head, add);
    mo_transfer(kernel, mo_lanes_from(at->w, (ptrdiff_t)t->body), t->w_tail, at->lines,
                tiling->axis.n - t->body, add);
}

/* Whether a network may be relaxed by points and halved with linear interpolation. */
#ifndef MO_PDE_MULTIGRID_GENTLE_H
#define MO_PDE_MULTIGRID_GENTLE_H

#include "pde/multigrid/network.h"

/* The axes to halve, as bits, or 0 if the network is not gentle. It is gentle if only whole faces
 * are held, no link of a node is `contrast` times one along those axes, and the shift changes still
 * less from node to node. On a face the links differ by 2 to begin with. */
unsigned mo_gentle_axes(const mo_network *network, const unsigned char *held, double contrast);

/* The faces whose middle node is held, as bits 2 axis + side. */
unsigned mo_held_faces(const mo_grid *grid, const unsigned char *held);

/* Gives the nodes on those faces 1, and the others 0. */
void mo_hold_faces(const mo_grid *grid, unsigned faces, unsigned char *held);

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/* The live view over HTTP, with a thread for each client. */
#ifndef CCDCAP_SERVER_H
#define CCDCAP_SERVER_H

#include "view.h"

/* @name is what the user told it to listen on. */
struct server {
	struct view *view;
	const char *name;
	struct MHD_Daemon *daemon;
};

/* If it starts, the server owns @listener. */
int server_start(struct server *server, int listener);
void server_stop(struct server *server);

#endif

/* SPDX-License-Identifier: GPL-2.0 */
/* The server's socket, and how to reach it. */
#ifndef CCDCAP_LISTENER_H
#define CCDCAP_LISTENER_H

#define LISTEN_LOOPBACK		"127.0.0.1"
#define LISTEN_ALL		"all"

/* @name is an address, a host's name or LISTEN_ALL. Returns the socket. */
int listener_open(const char *name, int port);

void listener_announce(int listener);

#endif

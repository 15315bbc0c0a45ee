/* SPDX-License-Identifier: GPL-2.0 */
/* Telling the user's own requests from those that another site's page makes their browser send. */
#ifndef CCDCAP_GUARD_H
#define CCDCAP_GUARD_H

#include <microhttpd.h>
#include <stdbool.h>

/*
 * @name is what the user told the server to listen on. Other sites may link to
 * a @linkable resource, but not embed it.
 */
int guard_check(struct MHD_Connection *connection, const char *name, bool linkable);

#endif

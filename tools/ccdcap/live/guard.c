// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/memory.h"
#include "guard.h"

static const char *header(struct MHD_Connection *connection, const char *name)
{
	return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

/*
 * A site can point its own name at this machine, and the browser then takes us
 * for a part of that site. It cannot do so with an address or with these names.
 */
static bool is_our_host(const char *host, const char *given)
{
	char name[NI_MAXHOST], own[NI_MAXHOST] = "";
	struct in6_addr address;

	copy_text(name, sizeof(name), host);
	if (*name == '[') {
		name[strcspn(name, "]")] = '\0';
		return inet_pton(AF_INET6, name + 1, &address) == 1;
	}
	name[strcspn(name, ":")] = '\0';
	gethostname(own, sizeof(own) - sizeof(".local"));
	if (inet_pton(AF_INET, name, &address) == 1 || !strcasecmp(name, "localhost") ||
	    !strcasecmp(name, given) || !strcasecmp(name, own))
		return true;
	strcpy(own + strcspn(own, "."), ".local");
	return !strcasecmp(name, own);
}

/* @url is an origin or a page. With HTTPS, a proxy stands in front of us. */
static bool is_at_host(const char *url, const char *host)
{
	const char *rest = strstr(url, "://");

	if (!rest)
		return false;
	rest += strlen("://");
	return strcspn(rest, "/") == strlen(host) && !strncasecmp(rest, host, strlen(host));
}

int guard_check(struct MHD_Connection *connection, const char *name, bool linkable)
{
	const char *host = header(connection, MHD_HTTP_HEADER_HOST) ?: "";
	const char *origin = header(connection, MHD_HTTP_HEADER_ORIGIN);
	const char *referrer = header(connection, MHD_HTTP_HEADER_REFERER);
	const char *site = header(connection, "Sec-Fetch-Site");
	bool foreign = origin && !is_at_host(origin, host);

	/* Every browser sends a host. Some video players do not. */
	if (*host && !is_our_host(host, name))
		return fail("the camera is not known by that name: use its address, %s",
			    "or give the name to --listen");
	if (!linkable && referrer && !is_at_host(referrer, host))
		foreign = true;
	if (!linkable && site && strcmp(site, "same-origin") && strcmp(site, "none"))
		foreign = true;
	return foreign ? fail("the pages of other sites may not use the camera") : 0;
}

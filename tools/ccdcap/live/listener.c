// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "listener.h"

/* A slow client then skips pictures, where it would get old ones from a long queue. */
#define UNSENT_BYTES	32768

static void set_option(int fd, int level, int option, int value)
{
	setsockopt(fd, level, option, &value, sizeof(value));
}

static int listen_at(const struct addrinfo *address)
{
	int fd = socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0), cause;

	if (fd < 0)
		return -1;
	set_option(fd, SOL_SOCKET, SO_REUSEADDR, 1);
	set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, 0);
	set_option(fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, UNSENT_BYTES);
	if (!bind(fd, address->ai_addr, address->ai_addrlen) && !listen(fd, SOMAXCONN))
		return fd;
	cause = errno;
	close(fd);
	errno = cause;
	return -1;
}

int listener_open(const char *name, int port)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM };
	struct addrinfo *addresses;
	char service[NI_MAXSERV];
	int fd = -1, error;

	if (!strcmp(name, LISTEN_ALL)) {
		fd = listener_open("::", port);
		return fd < 0 && errno == EAFNOSUPPORT ? listener_open("0.0.0.0", port) : fd;
	}

	snprintf(service, sizeof(service), "%d", port);
	error = getaddrinfo(name, service, &hints, &addresses);
	if (error)
		return fail("cannot listen on '%s': %s", name, gai_strerror(error));
	for (const struct addrinfo *address = addresses; address && fd < 0;
	     address = address->ai_next)
		fd = listen_at(address);
	error = errno;
	freeaddrinfo(addresses);

	if (fd < 0 && error == EADDRINUSE)
		fail("port %d is in use; choose another with --port", port);
	else if (fd < 0)
		fail("cannot listen on '%s', port %d: %s", name, port, strerror(error));
	errno = error;
	return fd;
}

static void print_url(const char *host, const char *port)
{
	printf(strchr(host, ':') ? "The live view is at http://[%s]:%s/\n" :
				   "The live view is at http://%s:%s/\n", host, port);
}

/* IPv4 alone, since those are the addresses that one can type into a phone */
static void print_every_url(const char *port)
{
	struct ifaddrs *all = NULL;
	char host[NI_MAXHOST];

	getifaddrs(&all);
	for (const struct ifaddrs *one = all; one; one = one->ifa_next)
		if (one->ifa_addr && one->ifa_addr->sa_family == AF_INET &&
		    one->ifa_flags & IFF_UP &&
		    !getnameinfo(one->ifa_addr, sizeof(struct sockaddr_in), host, sizeof(host),
				 NULL, 0, NI_NUMERICHOST))
			print_url(host, port);
	freeifaddrs(all);
}

void listener_announce(int listener)
{
	char host[NI_MAXHOST] = "", port[NI_MAXSERV] = "";
	struct sockaddr_storage address;
	socklen_t length = sizeof(address);

	getsockname(listener, (struct sockaddr *)&address, &length);
	getnameinfo((struct sockaddr *)&address, length, host, sizeof(host), port, sizeof(port),
		    NI_NUMERICHOST | NI_NUMERICSERV);
	if (!strcmp(host, "::") || !strcmp(host, "0.0.0.0"))
		print_every_url(port);
	else
		print_url(host, port);

	if (!strncmp(host, "127.", strlen("127.")) || !strcmp(host, "::1"))
		printf("From another machine, use 'ssh -L %s:localhost:%s', or add --listen all.\n",
		       port, port);
	else
		puts("It has no password: whoever can reach that address can use the camera.");
	puts("Ctrl-C ends it.");
	fflush(stdout);
}

// SPDX-License-Identifier: GPL-2.0
/*
 * The guest's end of --forward. It makes on the guest's loopback the connections
 * that the host has accepted, and carries their bytes over the serial port that
 * is its standard input. runner/forward.py is the other end.
 */
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

#define SERIAL		STDIN_FILENO
#define CHANNELS	128
#define BLOCK_SIZE	16384
/* The blocks that may be on their way to a client, which is all that it can hold up */
#define WINDOW		8

enum kind { DATA, CLOSE, TAKEN };

struct header {
	uint32_t channel;
	uint16_t port;
	uint16_t kind;
	uint32_t length;
};

static struct {
	struct header header;
	char data[BLOCK_SIZE];
} message;

/* The host numbers its connections from 1. A free place has the number 0. */
static struct channel {
	uint32_t number;
	int socket;
	int credit;
} channels[CHANNELS];

static void receive(void *data, size_t length)
{
	for (ssize_t got; length; length -= got, data += got) {
		got = read(SERIAL, data, length);
		if (got <= 0)
			exit(EXIT_FAILURE);
	}
}

static void transmit(uint32_t number, enum kind kind, size_t length)
{
	message.header = (struct header){ .channel = number, .kind = kind, .length = length };
	if (write(SERIAL, &message, sizeof(struct header) + length) < 0)
		exit(EXIT_FAILURE);
}

static struct channel *find(uint32_t number)
{
	for (int i = 0; i < CHANNELS; i++)
		if (channels[i].number == number)
			return &channels[i];
	return NULL;
}

static void hang_up(struct channel *channel)
{
	transmit(channel->number, CLOSE, 0);
	close(channel->socket);
	channel->number = 0;
}

static struct channel *dial(uint32_t number, uint16_t port)
{
	const struct sockaddr_in address = {
		.sin_family = AF_INET, .sin_port = htons(port),
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};
	struct channel *channel = find(0);

	if (!channel) {
		transmit(number, CLOSE, 0);
		return NULL;
	}
	*channel = (struct channel){ number, socket(AF_INET, SOCK_STREAM, 0), WINDOW };
	setsockopt(channel->socket, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
	if (!connect(channel->socket, (const struct sockaddr *)&address, sizeof(address)))
		return channel;
	hang_up(channel);
	return NULL;
}

/* Only a connection's first message names a port. */
static void serve_host(void)
{
	struct channel *channel;
	struct header header;

	receive(&header, sizeof(header));
	receive(message.data, header.length);
	channel = header.port ? dial(header.channel, header.port) : find(header.channel);
	if (!channel)
		return;
	if (header.kind == TAKEN)
		channel->credit++;
	else if (header.kind == CLOSE || send(channel->socket, message.data, header.length,
					      MSG_DONTWAIT | MSG_NOSIGNAL) != header.length)
		hang_up(channel);
}

static void serve_guest(struct channel *channel)
{
	ssize_t length = read(channel->socket, message.data, BLOCK_SIZE);

	if (length <= 0) {
		hang_up(channel);
		return;
	}
	channel->credit--;
	transmit(channel->number, DATA, length);
}

int main(void)
{
	for (;;) {
		struct pollfd watched[CHANNELS + 1] = { [CHANNELS] = { SERIAL, POLLIN, 0 } };

		for (int i = 0; i < CHANNELS; i++) {
			const struct channel *channel = &channels[i];

			watched[i].fd = channel->number && channel->credit ? channel->socket : -1;
			watched[i].events = POLLIN;
		}
		poll(watched, CHANNELS + 1, -1);
		for (int i = 0; i < CHANNELS; i++)
			if (watched[i].revents)
				serve_guest(&channels[i]);
		if (watched[CHANNELS].revents)
			serve_host();
	}
}

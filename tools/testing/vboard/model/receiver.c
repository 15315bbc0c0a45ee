// SPDX-License-Identifier: GPL-2.0
#include "receiver.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct receiver_kind *kinds;

void receiver_register(struct receiver_kind *kind)
{
	kind->next = kinds;
	kinds = kind;
}

struct receiver *receiver_create(const char *name, const struct bridge_host *host, int faulty)
{
	const struct receiver_kind *kind = kinds;
	struct receiver *receiver;

	while (kind && strcmp(kind->name, name))
		kind = kind->next;
	receiver = kind ? calloc(1, kind->size) : NULL;
	if (!receiver) {
		fprintf(stderr, "the board has no model of the receiver %s\n", name);
		return NULL;
	}
	*receiver = (struct receiver){ .kind = kind, .host = host, .faulty = faulty, .ready = 1 };
	kind->init(receiver);
	return receiver;
}

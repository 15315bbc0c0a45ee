// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "formats/fits-cards.h"

/* Beyond any real header, and few enough that searching them is no burden */
#define MAX_CARDS_SIZE	(256 << 10)

int cards_add(char **cards, const char *card)
{
	size_t length = *cards ? strlen(*cards) : 0;
	char *grown;

	if (length > MAX_CARDS_SIZE)
		return fail("the header is longer than the limit of %d KiB", MAX_CARDS_SIZE >> 10);
	grown = realloc(*cards, length + CARD_SIZE + 1);
	if (!grown)
		return fail("out of memory");
	*cards = grown;

	/* FITS allows only printable ASCII, which not every program minds. */
	for (int i = 0; i < CARD_LENGTH && card[i]; i++)
		grown[length++] = card[i] >= ' ' && card[i] <= '~' ? card[i] : '?';
	strcpy(grown + length, "\n");
	return 0;
}

static const char *following(const char *card)
{
	return strchr(card, '\n') + 1;
}

bool cards_next(const char **position, char card[CARD_SIZE])
{
	if (!*position || !**position)
		return false;
	copy_text(card, following(*position) - *position, *position);
	*position = following(*position);
	return true;
}

static bool has_key(const char *card, const char *key)
{
	size_t length = strlen(key);

	return !strncmp(card, key, length) && strchr(" =\n", card[length]);
}

char *cards_find(const char *cards, const char *key)
{
	for (; cards && *cards; cards = following(cards))
		if (has_key(cards, key))
			return (char *)cards;
	return NULL;
}

void cards_remove(char *cards, const char *key)
{
	while ((cards = cards_find(cards, key))) {
		const char *rest = following(cards);

		while (has_key(rest, "CONTINUE"))
			rest = following(rest);
		memmove(cards, rest, strlen(rest) + 1);
	}
}

static int format_text(char *card, size_t size, const char *key, const char *text)
{
	size_t length = snprintf(card, size, "%-8s= '", key);

	for (; *text && length + 3 < size; text++) {
		if (*text == '\'')
			card[length++] = '\'';
		card[length++] = *text;
	}
	strcpy(card + length, "'");
	return length + 1;
}

int cards_set(char **cards, const char *key, const char *value, enum card_form form)
{
	char card[2 * CARD_SIZE];
	int length;

	for (const char *c = value; *c; c++)
		if (*c < ' ' || *c > '~')
			return fail("a FITS header holds only ASCII text");

	if (form == CARD_REMARK) {
		length = snprintf(card, sizeof(card), "%-8s%s", key, value);
	} else if (form == CARD_BARE) {
		length = snprintf(card, sizeof(card), "%-8s= %20s", key, value);
		for (char *c = card; *c; c++)
			*c = toupper(*c);
	} else {
		length = format_text(card, sizeof(card), key, value);
	}
	if (length > CARD_LENGTH)
		return fail("the value is too long for a line of a FITS header");

	if (form != CARD_REMARK)
		cards_remove(*cards, key);
	return cards_add(cards, card);
}

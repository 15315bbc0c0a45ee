// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "formats/fits-cards.h"

#define CARD_LENGTH	(CARD_SIZE - 1)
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

static bool is_one_of(const char *key, const char *const *keys)
{
	while (*keys && strcmp(key, *keys))
		keys++;
	return *keys;
}

static bool is_number(const char *value)
{
	char *end;

	strtod(value, &end);
	return end > value && !*end && !value[strspn(value, "+-.0123456789eE")];
}

static int format_text(char *card, size_t size, const char *key, const char *text)
{
	size_t count = strlen(text), length = snprintf(card, size, "%-8s= '", key);

	if (count >= 2 && strchr("'\"", *text) && text[count - 1] == *text) {
		text++;
		count -= 2;
	}
	for (size_t i = 0; i < count && length + 3 < size; i++) {
		if (text[i] == '\'')
			card[length++] = '\'';
		card[length++] = text[i];
	}
	strcpy(card + length, "'");
	return length + 1;
}

int cards_set(char **cards, const char *key, const char *value)
{
	static const char *const remarks[] = { "COMMENT", "HISTORY", NULL };
	static const char *const texts[] = {
		"OBJECT", "OBSERVER", "TELESCOP", "FILTER", "AUTHOR", "ORIGIN", NULL
	};
	static const char *const truths[] = { "T", "F", NULL };
	char card[2 * CARD_SIZE];
	int length;

	for (const char *c = value; *c; c++)
		if (*c < ' ' || *c > '~')
			return fail("%s: a FITS header holds only ASCII text", key);

	if (is_one_of(key, remarks)) {
		length = snprintf(card, sizeof(card), "%-8s%s", key, value);
	} else if (!is_one_of(key, texts) && (is_number(value) || is_one_of(value, truths))) {
		length = snprintf(card, sizeof(card), "%-8s= %20s", key, value);
		for (char *c = card; *c; c++)
			*c = toupper(*c);
	} else {
		length = format_text(card, sizeof(card), key, value);
	}
	if (length > CARD_LENGTH)
		return fail("%s: the value is too long for a line of a FITS header", key);

	if (!is_one_of(key, remarks))
		cards_remove(*cards, key);
	return cards_add(cards, card);
}

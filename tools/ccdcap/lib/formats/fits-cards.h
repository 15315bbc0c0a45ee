/* SPDX-License-Identifier: GPL-2.0 */
/*
 * FITS header cards that travel with a frame but mean nothing to this library.
 * They are kept as one allocated text, a line for each; NULL holds none.
 */
#ifndef CCDCAP_FITS_CARDS_H
#define CCDCAP_FITS_CARDS_H

#include <stdbool.h>

#define CARD_LENGTH	80
#define CARD_SIZE	(CARD_LENGTH + 1)
#define CARD_KEY_LENGTH	8

int cards_add(char **cards, const char *card);

/* Copies the card at @position and moves on. False after the last one. */
bool cards_next(const char **position, char card[CARD_SIZE]);

/* The card with this keyword, or NULL */
char *cards_find(const char *cards, const char *key);

/* Removes the cards with this keyword, and their continuations. */
void cards_remove(char *cards, const char *key);

enum card_form {
	CARD_TEXT,
	/* A number, T or F */
	CARD_BARE,
	/* As COMMENT and HISTORY are, which may be repeated */
	CARD_REMARK,
};

/* Adds the card for a value, in place of an earlier one. */
int cards_set(char **cards, const char *key, const char *value, enum card_form form);

#endif

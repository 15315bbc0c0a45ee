/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A frame's description as keywords and values. FITS files hold it in their
 * header and DNG files in their private data; a PNG has it as text.
 */
#ifndef CCDCAP_KEYWORDS_H
#define CCDCAP_KEYWORDS_H

#include "frame/frame.h"

/* New keywords keep the version. It rises only if an old reader would go wrong. */
#define RECORD_VERSION		1
#define RECORD_VERSION_KEY	"CCDCAPV"
#define RECORD_VALUE_SIZE	TILE_TEXT_SIZE
#define KEYWORDS_TEXT_SIZE	16384

struct keyword_value {
	const char *key;
	const char *comment;
	bool is_text;
	/* It does not hold for a developed picture. */
	bool raw_only;
	/* Empty if the frame does not say */
	char value[RECORD_VALUE_SIZE];
};

enum keyword_owner {
	KEY_UNKNOWN,
	KEY_COMMON,	/* other programs write it too */
	KEY_OURS,
};

enum keyword_owner keyword_owner(const char *key);

/* Fills in the entry with this index. False after the last one. */
bool keyword_get(const struct frame *frame, size_t index, struct keyword_value *entry);

/* Ignores unknown keywords. */
int keyword_set(struct frame *frame, const char *key, const char *value);

/* KEY=value lines, then as many of the frame's cards as fit. Parsing changes @text. */
void keywords_format(const struct frame *frame, char text[KEYWORDS_TEXT_SIZE]);
int keywords_parse(char *text, struct frame *frame);

#endif

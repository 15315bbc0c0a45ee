// SPDX-License-Identifier: GPL-2.0
/* Reads a FITS header, ours or another program's. */
#include <ctype.h>
#include <float.h>
#include <limits.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"
#include "formats/fits.h"
#include "formats/keywords.h"
#include "formats/sensor-names.h"

/* Keywords that are not in the record, and yet say something about the samples */
enum {
	ROWORDER, BAYERPAT, XBAYROFF, YBAYROFF, BAYOFFX, BAYOFFY, FULL_SCALE, PEAK,
	/* These also stay in the header. */
	FIRST_KEPT, EXPOSURE = FIRST_KEPT, OFFSET, PROGRAM, CALSTAT, PEDESTAL,
	SWCREATE, BIASADU, GAIN, ISOSPEED, NCOMBINE, NOTED,
};

static const char *const noted_keys[NOTED] = {
	"ROWORDER", "BAYERPAT", "XBAYROFF", "YBAYROFF", "BAYOFFX", "BAYOFFY",
	FITS_FULL_SCALE_KEY, FITS_PEAK_KEY,
	"EXPOSURE", "OFFSET", "PROGRAM", "CALSTAT", "PEDESTAL",
	"SWCREATE", "BIASADU", "GAIN", "ISOSPEED", "NCOMBINE",
};

struct header {
	struct frame *frame;
	struct fits_notes *notes;
	char noted[NOTED][FLEN_VALUE];
};

/* These describe the file's own bytes, and would be wrong in another. */
static bool is_structural(char *card)
{
	switch (fits_get_keyclass(card)) {
	case TYP_STRUC_KEY:
	case TYP_CMPRS_KEY:
	case TYP_SCAL_KEY:
	case TYP_NULL_KEY:
	case TYP_RANG_KEY:
	case TYP_HDUID_KEY:
	case TYP_CKSUM_KEY:
		return true;
	}
	return !*card || !strncmp(card, "INHERIT ", CARD_KEY_LENGTH);
}

static int read_card(struct header *header, char *card)
{
	char key[FLEN_KEYWORD] = "", value[FLEN_CARD] = "";
	struct frame *frame = header->frame;
	int status = 0, length;

	if (is_structural(card))
		return 0;
	if (strlen(card) <= CARD_KEY_LENGTH || card[CARD_KEY_LENGTH] != '=' ||
	    fits_get_keyname(card, key, &length, &status))
		return cards_add(&frame->cards, card);
	if (fits_card_value(card, value))
		return keyword_owner(key) == KEY_OURS ? fail("%s: its value is damaged", key) : 0;
	for (char *c = key; *c; c++)
		*c = toupper((unsigned char)*c);

	/* An extension's card stands in for the primary header's. */
	cards_remove(frame->cards, key);
	header->notes->from_ccdcap |= !strcmp(key, RECORD_VERSION_KEY);
	for (int i = 0; i < NOTED; i++) {
		if (!strcmp(key, noted_keys[i])) {
			copy_text(header->noted[i], FLEN_VALUE, value);
			if (i < FIRST_KEPT)
				return 0;
		}
	}

	if (keyword_owner(key) != KEY_UNKNOWN && !keyword_set(frame, key, value) &&
	    (keyword_owner(key) == KEY_OURS || strlen(value) < FRAME_TEXT_SIZE))
		return 0;
	/* Other cameras have gains, frame types and names that do not fit ours. */
	return keyword_owner(key) == KEY_OURS ? -1 : cards_add(&frame->cards, card);
}

static int read_cards(const struct fits_header *cards, struct header *header)
{
	char card[CARD_SIZE];

	for (int i = 0; i < cards->count; i++) {
		fits_header_card(cards, i, card);
		if (read_card(header, card))
			return -1;
	}
	return 0;
}

static double noted_number(const struct header *header, int key, double absent)
{
	double number;

	return parse_double(header->noted[key], -FLT_MAX, FLT_MAX, &number) ? absent : number;
}

static int read_row_order(const struct header *header, enum row_order given)
{
	const char *order = header->noted[ROWORDER];
	struct frame *frame = header->frame;

	if (!given && *order && strcasecmp(order, "BOTTOM-UP") && strcasecmp(order, "TOP-DOWN"))
		return fail("ROWORDER is '%s': give --row-order top-down or bottom-up", order);
	if (given ? given == ROWS_BOTTOM_UP : !strcasecmp(order, "BOTTOM-UP"))
		frame->stored.rows = STORED_BOTTOM_UP;
	else if (!given && !*order)
		frame->stored.rows = STORED_UNSTATED;

	/* Sky coordinates count the file's rows, so such a frame is written as it was read. */
	if (frame->stored.rows == STORED_BOTTOM_UP && cards_find(frame->cards, "CRPIX2"))
		return cards_set(&frame->cards, "ROWORDER", "BOTTOM-UP", CARD_TEXT);
	return 0;
}

static int read_offset(const struct header *header, int key, int other_key, int *offset)
{
	if (!*header->noted[key])
		key = other_key;
	if (*header->noted[key] && parse_whole(header->noted[key], -INT_MAX, INT_MAX, offset))
		return fail("%s: %s", noted_keys[key], failure());
	return 0;
}

/*
 * The pattern is that of the upright picture. A program that crops or flips a
 * frame keeps it true and knows nothing of CCDTILE, so it takes precedence.
 */
static int read_pattern(const struct header *header, const struct hints *hints)
{
	const char *pattern = header->noted[BAYERPAT];
	struct frame *frame = header->frame;
	struct tile tile;
	int x = 0, y = 0;

	if (!*pattern || !strcasecmp(pattern, "NONE") || !strcasecmp(pattern, "INVALID"))
		return 0;
	if (tile_parse(pattern, &tile)) {
		if (!(frame->unknown & FACT_TILE) || hints->tile || hints->like || hints->partial)
			return 0;
		return fail("BAYERPAT is '%s', which is not a Bayer order: give --tile", pattern);
	}
	if (read_offset(header, XBAYROFF, BAYOFFX, &x) ||
	    read_offset(header, YBAYROFF, BAYOFFY, &y))
		return -1;
	frame->tile = tile_shifted(&tile, x, y);
	frame->unknown &= ~FACT_TILE;
	return 0;
}

/* In SharpCap's files BLKLEVEL is a setting of the camera, as OFFSET is in others'. */
static void read_settings(const struct header *header)
{
	struct frame *frame = header->frame;
	double level = noted_number(header, BIASADU, NAN);

	frame->camera_gain = noted_number(header, GAIN, noted_number(header, ISOSPEED, NAN));
	if (!sensor_is_bare_ccd(frame->sensor))
		frame->camera_offset = noted_number(header, OFFSET, NAN);
	if (header->notes->from_ccdcap)
		return;

	if (!(frame->unknown & FACT_BLACK) &&
	    (strcasestr(header->noted[SWCREATE], "SharpCap") || !isnan(level) ||
	     frame->camera_offset == frame->black)) {
		if (isnan(frame->camera_offset))
			frame->camera_offset = frame->black;
		frame->black = 0;
		frame->unknown |= FACT_BLACK;
	}
	/* It comes from an earlier analysis of the sensor, so a dark frame knows better. */
	if (level > 0) {
		frame->black = level;
		frame->black_guessed = 1;
		frame->unknown &= ~FACT_BLACK;
	}
}

static void read_black(const struct header *header)
{
	struct frame *frame = header->frame;
	double level = noted_number(header, OFFSET, -1);

	/* CALSTAT says that another program took the black away, but for its PEDESTAL. */
	if (strpbrk(header->noted[CALSTAT], "BD") && !frame->dark_subtracted) {
		level = noted_number(header, PEDESTAL, 0);
		frame->dark_subtracted = 1;
	/* Siril renames BLKLEVEL to OFFSET, which for other cameras is a setting and no level. */
	} else if (!(frame->unknown & FACT_BLACK) || !sensor_is_bare_ccd(frame->sensor) ||
		   !strcasestr(header->noted[PROGRAM], "Siril") ||
		   level < 0 || level > UINT16_MAX) {
		return;
	}
	frame->black = fabs(level);
	frame->black_guessed = 0;
	frame->unknown &= ~FACT_BLACK;
	if (sensor_is_bare_ccd(frame->sensor))
		cards_remove(frame->cards, "OFFSET");
}

int fits_input_describe(const struct fits_input *input, const struct hints *hints,
			struct frame *frame, struct fits_notes *notes)
{
	struct header header = { .frame = frame, .notes = notes };

	*notes = (struct fits_notes){ 0 };
	frame->width = input->width;
	frame->height = input->height;
	if (read_cards(&input->primary, &header) || read_cards(&input->header, &header))
		return -1;
	frame->stored = (struct stored){ 0 };
	if (read_row_order(&header, hints->row_order) || read_pattern(&header, hints))
		return -1;
	read_settings(&header);
	read_black(&header);
	if (!frame->exposure)
		keyword_set(frame, "EXPTIME", header.noted[EXPOSURE]);
	if (!frame->combined)
		keyword_set(frame, "STACKCNT", header.noted[NCOMBINE]);
	if (notes->from_ccdcap && input->planes > 1)
		frame->made_from = MADE_FROM_FILE;
	notes->full_scale = fmax(noted_number(&header, FULL_SCALE, 0), 0);
	notes->peak = noted_number(&header, PEAK, NAN);
	return hints_override(frame, hints);
}

// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "frame/tile.h"

#define R	CCDCAP_FILTER_RED
#define G	CCDCAP_FILTER_GREEN
#define B	CCDCAP_FILTER_BLUE
#define CY	CCDCAP_FILTER_CYAN
#define MG	CCDCAP_FILTER_MAGENTA
#define YE	CCDCAP_FILTER_YELLOW

/* By bit number */
static const char *const filter_names[] = { "R", "G", "B", "Cy", "Mg", "Ye" };

static const struct {
	const char *name;
	struct tile tile;
} bayer_orders[] = {
	{ "RGGB", { { { R, G }, { G, B }, { R, G }, { G, B } } } },
	{ "GRBG", { { { G, R }, { B, G }, { G, R }, { B, G } } } },
	{ "GBRG", { { { G, B }, { R, G }, { G, B }, { R, G } } } },
	{ "BGGR", { { { B, G }, { G, R }, { B, G }, { G, R } } } },
};

static const uint8_t families[][2][2] = {
	[MOSAIC_BAYER] = { { R, G }, { B, G } },
	[MOSAIC_CMYG] = { { YE, CY }, { MG, G } },
	[MOSAIC_CMYG_SUM] = { { MG | YE, G | CY }, { MG | CY, G | YE } },
};

bool tile_is_mono(const struct tile *tile)
{
	static const struct tile mono;

	return !memcmp(tile, &mono, sizeof(mono));
}

bool tile_has_sums(const struct tile *tile)
{
	return tile->filters[0][0] & (tile->filters[0][0] - 1);
}

/* Reads "G" or "G+Cy". Returns 0 for anything else. */
static uint8_t take_filters(const char **text)
{
	uint8_t filters = 0;

	for (;;) {
		size_t length = strcspn(*text, "+,/"), bit;

		for (bit = 0; bit < ARRAY_SIZE(filter_names); bit++)
			if (strlen(filter_names[bit]) == length &&
			    !strncasecmp(*text, filter_names[bit], length))
				break;
		if (bit == ARRAY_SIZE(filter_names))
			return 0;
		filters |= 1 << bit;
		*text += length;
		if (**text != '+')
			return filters;
		++*text;
	}
}

int tile_parse(const char *text, struct tile *tile)
{
	const char *rest = text;

	memset(tile, 0, sizeof(*tile));
	if (!strcasecmp(text, "mono"))
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(bayer_orders); i++) {
		if (!strcasecmp(text, bayer_orders[i].name)) {
			*tile = bayer_orders[i].tile;
			return 0;
		}
	}

	for (int y = 0; y < CCDCAP_TILE_ROWS; y++) {
		tile->filters[y][0] = take_filters(&rest);
		if (!tile->filters[y][0] || *rest++ != ',')
			break;
		tile->filters[y][1] = take_filters(&rest);
		if (!tile->filters[y][1])
			break;
		if (y == CCDCAP_TILE_ROWS - 1 && !*rest)
			return 0;
		if (*rest++ != '/')
			break;
	}
	return fail("'%s' is not a colour tile such as RGGB, mono or Cy,Ye/G,Mg/Cy,Ye/Mg,G", text);
}

void tile_format(const struct tile *tile, char text[TILE_TEXT_SIZE])
{
	const char *name = tile_is_mono(tile) ? "mono" : tile_bayer_order(tile);
	const char *separator = "";
	size_t length = 0;

	copy_text(text, TILE_TEXT_SIZE, name ?: "");
	if (name)
		return;

	for (int i = 0; i < CCDCAP_TILE_ROWS * CCDCAP_TILE_COLUMNS; i++) {
		for (size_t bit = 0; bit < ARRAY_SIZE(filter_names); bit++) {
			if (!(tile->filters[i / 2][i % 2] & 1 << bit))
				continue;
			length += snprintf(text + length, TILE_TEXT_SIZE - length, "%s%s",
					   separator, filter_names[bit]);
			separator = "+";
		}
		separator = i % 2 ? "/" : ",";
	}
}

const char *tile_bayer_order(const struct tile *tile)
{
	for (size_t i = 0; i < ARRAY_SIZE(bayer_orders); i++)
		if (!memcmp(tile, &bayer_orders[i].tile, sizeof(*tile)))
			return bayer_orders[i].name;
	return NULL;
}

static bool repeats_after_two_rows(const struct tile *tile)
{
	return !memcmp(tile->filters[0], tile->filters[2], sizeof(*tile) / 2);
}

struct tile tile_of_field(const struct tile *woven, int field)
{
	struct tile tile;

	if (tile_has_sums(woven) && repeats_after_two_rows(woven))
		return *woven;
	for (int y = 0; y < CCDCAP_TILE_ROWS; y++)
		memcpy(tile.filters[y], woven->filters[(2 * y + field) % CCDCAP_TILE_ROWS],
		       CCDCAP_TILE_COLUMNS);
	return tile;
}

struct tile tile_shifted(const struct tile *tile, int left, int top)
{
	struct tile shifted;

	for (unsigned int y = 0; y < CCDCAP_TILE_ROWS; y++)
		for (unsigned int x = 0; x < CCDCAP_TILE_COLUMNS; x++)
			shifted.filters[y][x] = tile_filters(tile, x + left, y + top);
	return shifted;
}

static bool match_row(const uint8_t *row, struct mosaic *mosaic, int y)
{
	for (int type = 0; type < 2; type++) {
		for (int swapped = 0; swapped < 2; swapped++) {
			if (row[swapped] == mosaic->filters[type][0] &&
			    row[!swapped] == mosaic->filters[type][1]) {
				mosaic->row_type[y] = type;
				mosaic->swapped[y] = swapped;
				return true;
			}
		}
	}
	return false;
}

static bool types_alternate(const struct mosaic *mosaic, int step)
{
	for (int y = 0; y < CCDCAP_TILE_ROWS; y++)
		if (mosaic->row_type[y] == mosaic->row_type[(y + step) % CCDCAP_TILE_ROWS])
			return false;
	return true;
}

static bool match_family(const struct tile *tile, enum mosaic_kind kind, struct mosaic *mosaic)
{
	if (kind == MOSAIC_BAYER && !tile_bayer_order(tile))
		return false;

	mosaic->kind = kind;
	memcpy(mosaic->filters, families[kind], sizeof(mosaic->filters));
	for (int y = 0; y < CCDCAP_TILE_ROWS; y++)
		if (!match_row(tile->filters[y], mosaic, y))
			return false;

	mosaic->row_step = types_alternate(mosaic, 1) ? 1 : 2;
	mosaic->period = repeats_after_two_rows(tile) ? 2 : 4;
	return types_alternate(mosaic, mosaic->row_step);
}

int mosaic_from_tile(const struct tile *tile, struct mosaic *mosaic)
{
	char text[TILE_TEXT_SIZE];

	*mosaic = (struct mosaic){ .kind = MOSAIC_MONO, .row_step = 1, .period = 1 };
	if (tile_is_mono(tile))
		return 0;
	for (size_t kind = MOSAIC_BAYER; kind < ARRAY_SIZE(families); kind++)
		if (match_family(tile, kind, mosaic))
			return 0;

	tile_format(tile, text);
	return fail("the tile '%s' is not a whole Bayer or CMYG mosaic", text);
}

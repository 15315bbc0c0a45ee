// SPDX-License-Identifier: GPL-2.0
/*
 * The first directory holds the mosaic. DNG has no name for sums of two
 * filters, and few converters know CMYG, so such a frame is stored as linear
 * RGB, with its untouched samples as a grey image in a second directory.
 */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/memory.h"
#include "develop/linear.h"
#include "formats/files.h"
#include "formats/keywords.h"
#include "formats/tiff-io.h"

/* DNGPrivateData starts with its owner's name and a NUL. The record follows. */
#define OWNER			"ccdcap"
#define PHOTOMETRIC_LINEAR_RAW	34892
#define ILLUMINANT_D65		21
#define MAX_PLANES		4

struct plane {
	uint8_t filter;
	uint8_t code;
};

static const struct plane rgb_planes[] = {
	{ CCDCAP_FILTER_RED, 0 }, { CCDCAP_FILTER_GREEN, 1 }, { CCDCAP_FILTER_BLUE, 2 },
};

/* LibRaw ignores the colour matrix unless magenta or yellow comes first. */
static const struct plane cmyg_planes[] = {
	{ CCDCAP_FILTER_MAGENTA, 4 }, { CCDCAP_FILTER_GREEN, 1 },
	{ CCDCAP_FILTER_CYAN, 3 }, { CCDCAP_FILTER_YELLOW, 5 },
};

/* TIFF/EP keeps these among the main tags, where libtiff does not always expect them. */
static void tag_exposure(TIFF *tiff, const struct frame *frame)
{
	static const TIFFFieldInfo exposure_time = {
		EXIFTAG_EXPOSURETIME, 1, 1, TIFF_RATIONAL, FIELD_CUSTOM, 1, 0, "ExposureTime",
	};
	char date[sizeof("2000:01:01 00:00:00")];

	if (frame->exposure) {
		if (!TIFFFindField(tiff, EXIFTAG_EXPOSURETIME, TIFF_ANY))
			TIFFMergeFieldInfo(tiff, &exposure_time, 1);
		TIFFSetField(tiff, EXIFTAG_EXPOSURETIME, frame->exposure);
	}
	if (strlen(frame->date) >= sizeof(date) - 1) {
		copy_text(date, sizeof(date), frame->date);
		date[4] = ':';
		date[7] = ':';
		date[10] = ' ';
		TIFFSetField(tiff, TIFFTAG_DATETIME, date);
	}
}

static void tag_description(TIFF *tiff, const struct frame *frame, const struct look *look)
{
	static const uint8_t version[] = { 1, 4, 0, 0 }, oldest_reader[] = { 1, 1, 0, 0 };
	static const uint16_t orientations[] = {
		ORIENTATION_TOPLEFT, [FLIP_HORIZONTAL] = ORIENTATION_TOPRIGHT,
		[FLIP_VERTICAL] = ORIENTATION_BOTLEFT, [FLIP_BOTH] = ORIENTATION_BOTRIGHT,
	};
	double aspect = (double)frame->aspect_y / frame->aspect_x;
	const float scale[] = { 1 / fmin(aspect, 1), fmax(aspect, 1) };
	const char *sensor = *frame->sensor ? frame->sensor : "CCD";
	char data[sizeof(OWNER) + KEYWORDS_TEXT_SIZE] = OWNER;
	char model[sizeof(OWNER) + FRAME_TEXT_SIZE];

	snprintf(model, sizeof(model), OWNER " %s", sensor);
	keywords_format(frame, data + sizeof(OWNER));

	TIFFSetField(tiff, TIFFTAG_DNGVERSION, version);
	TIFFSetField(tiff, TIFFTAG_DNGBACKWARDVERSION, oldest_reader);
	TIFFSetField(tiff, TIFFTAG_MAKE, OWNER);
	TIFFSetField(tiff, TIFFTAG_MODEL, sensor);
	TIFFSetField(tiff, TIFFTAG_UNIQUECAMERAMODEL, model);
	TIFFSetField(tiff, TIFFTAG_ORIENTATION, orientations[look->flip]);
	TIFFSetField(tiff, TIFFTAG_DEFAULTSCALE, scale);
	TIFFSetField(tiff, TIFFTAG_BASELINEEXPOSURE, log2(look->brightness));
	TIFFSetField(tiff, TIFFTAG_DNGPRIVATEDATA,
		     (int)(sizeof(OWNER) + strlen(data + sizeof(OWNER))), data);
	tag_exposure(tiff, frame);
}

/* The matrix includes the light, so that every converter takes its white for D65. */
static void tag_colour(TIFF *tiff, const struct frame *frame, const struct look *look,
		       const struct plane *planes, int count)
{
	float matrix[MAX_PLANES][3] = { 0 }, neutral[MAX_PLANES] = { 0 }, strongest = 0;

	for (int i = 0; i < count; i++) {
		double response[3];

		look_response(look, frame, planes[i].filter, response);
		for (int j = 0; j < 3; j++) {
			neutral[i] += response[j];
			for (int k = 0; k < 3; k++)
				matrix[i][k] += response[j] * colour_xyz_to_rgb.at[j][k];
		}
		strongest = fmaxf(strongest, neutral[i]);
	}
	for (int i = 0; i < count; i++) {
		neutral[i] /= strongest;
		for (int k = 0; k < 3; k++)
			matrix[i][k] /= strongest;
	}
	TIFFSetField(tiff, TIFFTAG_CALIBRATIONILLUMINANT1, ILLUMINANT_D65);
	TIFFSetField(tiff, TIFFTAG_COLORMATRIX1, 3 * count, matrix);
	TIFFSetField(tiff, TIFFTAG_ASSHOTNEUTRAL, count, neutral);
}

static void tag_pattern(TIFF *tiff, const struct tile *tile, int rows,
			const struct plane *planes, int count)
{
	uint8_t pattern[CCDCAP_TILE_ROWS * CCDCAP_TILE_COLUMNS], codes[MAX_PLANES];
	const uint16_t size[] = { rows, CCDCAP_TILE_COLUMNS };

	for (int i = 0; i < count; i++) {
		codes[i] = planes[i].code;
		for (size_t site = 0; site < sizeof(pattern); site++)
			if (tile->filters[site / 2][site % 2] == planes[i].filter)
				pattern[site] = planes[i].code;
	}
	TIFFSetField(tiff, TIFFTAG_CFAREPEATPATTERNDIM, size);
	TIFFSetField(tiff, TIFFTAG_CFAPATTERN, rows * CCDCAP_TILE_COLUMNS, pattern);
	TIFFSetField(tiff, TIFFTAG_CFAPLANECOLOR, count, codes);
}

static int write_mosaic(TIFF *tiff, const struct frame *frame, const struct look *look,
			const struct mosaic *mosaic)
{
	const struct plane *planes = mosaic->kind == MOSAIC_BAYER ? rgb_planes : cmyg_planes;
	int count = planes == rgb_planes ? ARRAY_SIZE(rgb_planes) : ARRAY_SIZE(cmyg_planes);
	const uint32_t white = frame_full_scale(frame);
	const float black = frame->black;

	if (mosaic->kind == MOSAIC_MONO) {
		tiff_tag_layout(tiff, frame, 0, PHOTOMETRIC_LINEAR_RAW, 1);
	} else {
		tiff_tag_layout(tiff, frame, 0, PHOTOMETRIC_CFA, 1);
		tag_pattern(tiff, &frame->tile, mosaic->period, planes, count);
		tag_colour(tiff, frame, look, planes, count);
	}
	TIFFSetField(tiff, TIFFTAG_BLACKLEVEL, 1, &black);
	TIFFSetField(tiff, TIFFTAG_WHITELEVEL, 1, &white);
	return tiff_write_image(tiff, frame, frame->samples, frame->stride);
}

static int write_rgb(TIFF *tiff, const struct frame *frame, uint16_t *rgb)
{
	static const uint32_t white[] = { UINT16_MAX, UINT16_MAX, UINT16_MAX };
	static const float neutral[] = { 1, 1, 1 };
	float matrix[3][3];

	for (int i = 0; i < 9; i++)
		matrix[i / 3][i % 3] = colour_xyz_to_rgb.at[i / 3][i % 3];
	tiff_tag_layout(tiff, frame, 0, PHOTOMETRIC_LINEAR_RAW, 3);
	TIFFSetField(tiff, TIFFTAG_CALIBRATIONILLUMINANT1, ILLUMINANT_D65);
	TIFFSetField(tiff, TIFFTAG_COLORMATRIX1, 9, matrix);
	TIFFSetField(tiff, TIFFTAG_ASSHOTNEUTRAL, 3, neutral);
	TIFFSetField(tiff, TIFFTAG_WHITELEVEL, 3, white);
	if (tiff_write_image(tiff, frame, rgb, 3 * sizeof(*rgb) * frame->width))
		return -1;

	tiff_tag_layout(tiff, frame, FILETYPE_REDUCEDIMAGE, PHOTOMETRIC_MINISBLACK, 1);
	return tiff_write_image(tiff, frame, frame->samples, frame->stride);
}

static bool is_within_words(const struct frame *frame)
{
	for (int i = 0; frame->precise && i < frame->width * frame->height; i++)
		if (fabs(frame->precise[i] - nearest_word(frame->precise[i])) > 1 &&
		    !frame_is_clipped(frame, frame->precise[i]))
			return false;
	return true;
}

int save_dng(FILE *file, const struct frame *frame, const struct look *look,
	     enum file_layout layout)
{
	struct look unclipped = *look;
	int first_errno = 0, error = -1;
	uint16_t *rgb = NULL;
	struct mosaic mosaic;
	TIFF *tiff;

	if (mosaic_from_tile(&frame->tile, &mosaic))
		return -1;
	if (mosaic.kind == MOSAIC_CMYG_SUM && layout == LAYOUT_MOSAIC)
		return fail("DNG cannot name the filters of field readout: leave out --mosaic");
	if (!is_within_words(frame))
		warning("DNG cuts off what lies below 0 or above 65535; FITS would keep it.");
	if (layout == LAYOUT_RGB || (layout == LAYOUT_USUAL && mosaic.kind >= MOSAIC_CMYG)) {
		unclipped.brightness = 1;
		unclipped.sky = false;
		unclipped.flip = 0;
		rgb = linear_rgb(frame, &unclipped, PICTURE_LINEAR, 0);
		if (!rgb)
			return -1;
	}

	errno = 0;
	tiff = tiff_open(NULL, fileno(file), "w", &first_errno);
	if (tiff) {
		tag_description(tiff, frame, look);
		error = rgb ? write_rgb(tiff, frame, rgb) :
			      write_mosaic(tiff, frame, look, &mosaic);
	}
	free(rgb);
	return tiff_finish(tiff, error, first_errno);
}

static int fail_damaged(void)
{
	return fail("the DNG file is truncated or damaged");
}

static int read_record(TIFF *tiff, struct frame *frame)
{
	const TIFFField *field = TIFFFieldWithTag(tiff, TIFFTAG_DNGPRIVATEDATA);
	char text[KEYWORDS_TEXT_SIZE] = "";
	const char *data = NULL;
	uint16_t short_size = 0;
	uint32_t size = 0;

	/* The width of the count depends on libtiff's version. */
	if (field && TIFFFieldSetGetCountSize(field) == sizeof(size)) {
		TIFFGetField(tiff, TIFFTAG_DNGPRIVATEDATA, &size, &data);
	} else {
		TIFFGetField(tiff, TIFFTAG_DNGPRIVATEDATA, &short_size, &data);
		size = short_size;
	}
	if (!data || size < sizeof(OWNER) || memcmp(data, OWNER, sizeof(OWNER)))
		return fail("this TIFF or DNG file is not from ccdcap, or is truncated");
	size -= sizeof(OWNER);
	if (size >= sizeof(text))
		return fail_damaged();
	memcpy(text, data + sizeof(OWNER), size);
	return keywords_parse(text, frame);
}

static int read_samples(TIFF *tiff, const struct hints *hints, struct frame *frame)
{
	uint16_t samples = 0, bits = 0;
	uint32_t width = 0, height = 0, strip = 0;

	TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &samples);
	if (samples != 1 && !TIFFReadDirectory(tiff))
		return fail_damaged();

	TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &width);
	TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &height);
	TIFFGetField(tiff, TIFFTAG_BITSPERSAMPLE, &bits);
	frame->width = width;
	frame->height = height;
	if (hints_override(frame, hints) || hints_complete(frame, hints) || frame_allocate(frame))
		return -1;
	if (bits != 16 || TIFFScanlineSize64(tiff) != frame->stride)
		return fail_damaged();

	for (tmsize_t done = 0, size = frame->stride * frame->height; done < size; strip++) {
		tmsize_t count = TIFFReadEncodedStrip(tiff, strip, (char *)frame->samples + done,
						      size - done);

		if (count <= 0)
			return fail_damaged();
		done += count;
	}
	return 0;
}

int load_dng(const char *path, const struct hints *hints, struct frame *frame)
{
	/*
	 * Not mapped, so that a file cut short meanwhile gives an error and no SIGBUS,
	 * and not chopped into strips, so that one read brings all the samples
	 */
	TIFF *tiff = tiff_open(path, -1, "rmc", NULL);
	int error;

	if (!tiff)
		return fail_damaged();
	error = read_record(tiff, frame);
	if (!error && !hints->header_only)
		error = read_samples(tiff, hints, frame);
	TIFFClose(tiff);
	return error;
}

// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <endian.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/clamp.h"
#include "base/error.h"
#include "base/memory.h"
#include "base/parse.h"
#include "formats/dump.h"
#include "formats/sensor-names.h"

struct layout {
	const struct pixel_format *format;
	int sample_size;
	int stride;
	/* V4L2_FIELD_SEQ_TB or _BT if one field comes after the other, or 0 */
	int stacking;
	/* The first column of optical black behind the picture, or 0 */
	int black_column;
};

static int describe_samples(const struct dump_format *dump, struct frame *frame,
			    struct layout *layout)
{
	const char *name = dump->facts[DUMP_PIXEL_FORMAT], *stride = dump->facts[DUMP_STRIDE];
	char code[] = "    ";

	if (!*dump->facts[DUMP_SIZE] || !*name)
		return fail("a bare dump needs --format-from, or --size and --pixel-format");
	if (parse_pair(dump->facts[DUMP_SIZE], "xX/", FRAME_MAX_SIDE, &frame->width,
		       &frame->height))
		return fail("size: %s", failure());

	for (size_t i = 0; i < 4 && name[i]; i++)
		code[i] = toupper((unsigned char)name[i]);
	layout->format = pixel_format_find(v4l2_fourcc(code[0], code[1], code[2], code[3]));
	if (!layout->format || strlen(name) > 4)
		return fail("pixel format: '%s' is not one that the driver gives", name);

	frame->bits = layout->format->bits;
	layout->sample_size = frame->bits > 8 ? 2 : 1;
	layout->stride = frame->width * layout->sample_size;
	if (*stride && parse_int(stride, layout->stride, 4 * FRAME_MAX_SIDE, &layout->stride))
		return fail("stride: %s", failure());
	return 0;
}

static bool is_one_field(const struct frame *frame)
{
	return frame->field == V4L2_FIELD_TOP || frame->field == V4L2_FIELD_BOTTOM;
}

static int describe_pixels(const struct dump_format *dump, struct frame *frame,
			   struct layout *layout)
{
	const char *tile = *dump->facts[DUMP_TILE] ? dump->facts[DUMP_TILE] : layout->format->tile;
	const char *field = dump->facts[DUMP_FIELD];

	if (!tile)
		return fail("the colour tile is missing: give --tile, or add the output of %s",
			    "'v4l2-ctl --get-ctrl=colour_tile' to the format file");
	if (tile_parse(tile, &frame->tile))
		return -1;

	frame->field = *field ? field_parse(field) : V4L2_FIELD_NONE;
	if (frame->field < 0)
		return fail("field: %s", failure());
	if (frame->field == V4L2_FIELD_ALTERNATE)
		return fail("a dump does not say which field is which: give --field top or bottom");
	if (is_one_field(frame))
		frame->tile = tile_of_field(&frame->tile, frame->field == V4L2_FIELD_BOTTOM);
	if (V4L2_FIELD_IS_SEQUENTIAL(frame->field)) {
		layout->stacking = frame->field;
		frame->field = frame->field == V4L2_FIELD_SEQ_TB ? V4L2_FIELD_INTERLACED_TB :
								   V4L2_FIELD_INTERLACED_BT;
	}
	return 0;
}

/* In nanometres, or zeros. Not every driver and every v4l2-ctl list it. */
static struct v4l2_area cell_size(const struct dump_format *dump)
{
	const struct sensor *sensor = sensor_find(dump->facts[DUMP_SENSOR]);
	int width, height;

	if (!parse_pair(dump->facts[DUMP_CELL_SIZE], "xX", UINT16_MAX, &width, &height))
		return (struct v4l2_area){ width, height };
	if (sensor)
		return (struct v4l2_area){ sensor->pitch_x, sensor->pitch_y };
	return (struct v4l2_area){ 0 };
}

static int describe_aspect(const struct dump_format *dump, struct frame *frame)
{
	const char *given = dump->facts[DUMP_PIXEL_ASPECT];
	const char *aspect = *given ? given : dump->facts[DUMP_LISTED_ASPECT];
	const struct v4l2_area cell = cell_size(dump);
	int fields = is_one_field(frame) ? 2 : 1;
	struct v4l2_rect crop;

	if (*aspect && parse_pair(aspect, "/:", INT_MAX / 2, &frame->aspect_y, &frame->aspect_x))
		return fail("pixel aspect: %s", failure());
	/* Driver 0.1.0 may list the full frame's aspect, whatever rows its mode bins or skips. */
	if (!*given && !parse_rectangle(dump->facts[DUMP_CROP], &crop) &&
	    crop.height / (fields * frame->height) > 1)
		frame_set_pixel_size(frame, cell.width * (crop.width / frame->width),
				     cell.height * (crop.height / (fields * frame->height)));
	frame->aspect_y *= fields;
	frame->pixel_height *= fields;
	return 0;
}

static int describe_black(const struct dump_format *dump, struct frame *frame,
			  struct layout *layout)
{
	const char *clamp = dump->facts[DUMP_CLAMP_LEVEL], *black = dump->facts[DUMP_BLACK];
	const char *bits = dump->facts[DUMP_SAMPLE_BITS];
	int level = DEFAULT_CLAMP_LEVEL;
	struct v4l2_rect crop, effective;

	if (*bits && parse_int(bits, 8, 16, &frame->converter_bits))
		return fail("sample bits: %s", failure());
	if (*clamp && parse_int(clamp, 0, 2047, &level))
		return fail("clamp level: %s", failure());
	frame_set_black(frame, level << 4);

	if (*dump->facts[DUMP_CROP] && *dump->facts[DUMP_EFFECTIVE_AREA]) {
		if (parse_rectangle(dump->facts[DUMP_CROP], &crop) ||
		    parse_rectangle(dump->facts[DUMP_EFFECTIVE_AREA], &effective))
			return fail("crop: %s", failure());
		frame->left = crop.left - effective.left;
		frame->top = crop.top - effective.top;
		layout->black_column = BLACK_GUARD + clamp_int(effective.width - frame->left, 0,
							       crop.width) *
						     frame->width / crop.width;
	}

	if (*black) {
		layout->black_column = 0;
		if (parse_double(black, 0, UINT16_MAX, &frame->black))
			return fail("black level: %s", failure());
	}
	return 0;
}

static void measure_black(struct frame *frame, int first_column)
{
	double sum = 0;

	if (!first_column || first_column >= frame->width)
		return;
	for (int y = 0; y < frame->height; y++)
		for (int x = first_column; x < frame->width; x++)
			sum += ((const uint16_t *)frame_row(frame, y))[x];
	frame_use_measured_black(frame, sum / frame->height / (frame->width - first_column));
}

static int seek_frame(FILE *file, off_t frame_size, int index)
{
	int skip = index == DUMP_WHOLE_FILE ? 0 : index;
	struct stat status;

	if (fstat(fileno(file), &status) || !S_ISREG(status.st_mode))
		return skip ? fail("--frame needs a regular file") : 0;

	if (status.st_size < frame_size)
		return fail("it has %lld bytes, and one frame takes %lld",
			    (long long)status.st_size, (long long)frame_size);
	if (skip >= status.st_size / frame_size)
		return fail("its last whole frame is number %lld",
			    (long long)(status.st_size / frame_size - 1));
	if (index == DUMP_WHOLE_FILE && status.st_size % frame_size)
		return fail("not whole frames of %lld bytes: check the format, or give --frame",
			    (long long)frame_size);
	return fseeko(file, skip * frame_size, SEEK_SET) ? fail_errno("seeking") : 0;
}

/* The row of the woven frame that a line of the dump is */
static int row_of_line(const struct layout *layout, int height, int line)
{
	int first_row = layout->stacking == V4L2_FIELD_SEQ_BT;
	int first_lines = (height + !first_row) / 2;

	if (!layout->stacking)
		return line;
	return line < first_lines ? 2 * line + first_row : 2 * (line - first_lines) + !first_row;
}

static int read_rows(FILE *file, const struct layout *layout, struct frame *frame)
{
	void *line = allocate(layout->stride);
	int error = line ? 0 : -1;

	for (int y = 0; y < frame->height && !error; y++) {
		uint16_t *row = frame_row(frame, row_of_line(layout, frame->height, y));

		if (fread(line, layout->stride, 1, file) != 1)
			error = ferror(file) ? fail_errno("reading") : fail("it ends in row %d", y);
		for (int x = 0; x < frame->width; x++)
			row[x] = layout->sample_size == 1 ? ((uint8_t *)line)[x] :
							    le16toh(((uint16_t *)line)[x]);
	}
	free(line);
	return error;
}

int dump_load(const char *path, const struct dump_format *format, int index, struct frame *frame)
{
	struct layout layout = { 0 };
	FILE *file;
	int error;

	*frame = FRAME_INIT;
	copy_text(frame->sensor, sizeof(frame->sensor), format->facts[DUMP_SENSOR]);
	copy_text(frame->mode, sizeof(frame->mode), format->facts[DUMP_MODE]);
	if (describe_samples(format, frame, &layout) ||
	    describe_pixels(format, frame, &layout) || describe_aspect(format, frame) ||
	    describe_black(format, frame, &layout) || frame_check(frame))
		return -1;

	file = fopen(path, "rbe");
	if (!file)
		return fail_errno(path);
	error = seek_frame(file, (off_t)layout.stride * frame->height, index) ?:
		frame_allocate(frame) ?: read_rows(file, &layout, frame);
	fclose(file);
	if (error) {
		frame_free(frame);
		return fail_if_interrupted() ?: fail("%s: %s", path, failure());
	}
	measure_black(frame, layout.black_column);
	return 0;
}

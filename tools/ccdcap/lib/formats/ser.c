// SPDX-License-Identifier: GPL-2.0
/* The file is a header, the frames, and then their time stamps. All is little-endian. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/error.h"
#include "base/memory.h"
#include "develop/linear.h"
#include "formats/fits-cards.h"
#include "formats/ser.h"

#define SIGNATURE		"LUCAM-RECORDER"
#define TEXT_SIZE		40
/* The specification has 1 for this, but its readers agree on the opposite. */
#define LITTLE_ENDIAN_SAMPLES	0
/* Times count from the start of the year 1. */
#define TICKS_PER_SECOND	10000000LL
#define SECONDS_BEFORE_1970	62135596800LL

enum { COLOUR_MONO = 0, COLOUR_FIRST_BAYER = 8, COLOUR_RGB = 100 };

struct header {
	char signature[sizeof(SIGNATURE) - 1];
	int32_t camera_id, colour, byte_order, width, height, bits, count;
	char observer[TEXT_SIZE], instrument[TEXT_SIZE], telescope[TEXT_SIZE];
	int64_t local_time, utc;
} __attribute__((__packed__));

bool ser_is_named(const char *path)
{
	const char *extension = strrchr(path, '.');

	return extension && !strcasecmp(extension, ".ser");
}

/* SER's own CMYG patterns repeat after two rows, and Sony's after four. */
static int colour_of(const struct tile *tile)
{
	static const char *const orders[] = { "RGGB", "GRBG", "GBRG", "BGGR" };
	const char *order = tile_bayer_order(tile);

	for (size_t i = 0; order && i < ARRAY_SIZE(orders); i++)
		if (!strcmp(order, orders[i]))
			return COLOUR_FIRST_BAYER + i;
	return COLOUR_MONO;
}

bool ser_names_tile(const struct tile *tile)
{
	return tile_is_mono(tile) || tile_bayer_order(tile);
}

static int64_t ticks_of(const char *date)
{
	struct tm parts = { 0 };
	const char *fraction = strptime(date, "%FT%T", &parts);

	if (!fraction)
		return 0;
	return (timegm(&parts) + SECONDS_BEFORE_1970) * TICKS_PER_SECOND +
	       llround(strtod(fraction, NULL) * TICKS_PER_SECOND);
}

static int64_t local_ticks(int64_t utc)
{
	time_t seconds = utc / TICKS_PER_SECOND - SECONDS_BEFORE_1970;
	struct tm parts;

	return localtime_r(&seconds, &parts) ? utc + parts.tm_gmtoff * TICKS_PER_SECOND : utc;
}

/* Within a card's quotes, two of them stand for one. */
static void copy_card_text(char text[TEXT_SIZE], const struct frame *frame, const char *key)
{
	const char *card = cards_find(frame->cards, key);
	const char *c = card ? strpbrk(card, "'\n") : NULL;

	for (int i = 0; c && i < TEXT_SIZE && *c++ != '\n'; i++) {
		if (*c == '\'' && *++c != '\'')
			break;
		text[i] = *c;
	}
}

static int write_at(const struct ser *ser, off_t offset, const void *data, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t written = pwrite(ser->fd, (const char *)data + done, size - done,
					 offset + done);

		if (written < 0)
			return fail_errno(ser->path);
		done += written;
	}
	return 0;
}

static int create(struct ser *ser, const struct frame *frame, bool rgb, int bits)
{
	struct header header = {
		.colour = rgb ? COLOUR_RGB : colour_of(&frame->tile),
		.byte_order = LITTLE_ENDIAN_SAMPLES,
		.width = frame->width, .height = frame->height,
		.bits = bits,
		.utc = ticks_of(frame->date),
	};

	header.local_time = local_ticks(header.utc);
	memcpy(header.signature, SIGNATURE, sizeof(header.signature));
	copy_text(header.instrument, TEXT_SIZE, frame->sensor);
	copy_card_text(header.observer, frame, "OBSERVER");
	copy_card_text(header.telescope, frame, "TELESCOP");

	ser->fd = open(ser->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	if (ser->fd < 0)
		return fail_errno(ser->path);
	ser->frame_size = (rgb ? 3 : 1) * (size_t)(bits > 8 ? 2 : 1) * frame->width * frame->height;
	return write_at(ser, 0, &header, sizeof(header));
}

static off_t end_of_frames(const struct ser *ser)
{
	return sizeof(struct header) + (off_t)ser->count * ser->frame_size;
}

static size_t stamps_size(const struct ser *ser)
{
	return ser->count * sizeof(*ser->stamps);
}

static int write_count(const struct ser *ser)
{
	return write_at(ser, offsetof(struct header, count), &ser->count, sizeof(ser->count));
}

static int write_stamps(const struct ser *ser)
{
	return write_at(ser, end_of_frames(ser), ser->stamps, stamps_size(ser));
}

static int append(struct ser *ser, const void *samples, int64_t stamp)
{
	int64_t *stamps = realloc(ser->stamps, stamps_size(ser) + sizeof(stamp));

	if (!stamps)
		return fail("out of memory");
	ser->stamps = stamps;
	if (write_at(ser, end_of_frames(ser), samples, ser->frame_size))
		return -1;
	stamps[ser->count++] = stamp;
	if (write_count(ser))
		return -1;

	/*
	 * Each frame overwrites the stamps. Writing them again keeps them through a
	 * kill, and is done as long as it costs less than the frame did.
	 */
	if (stamps_size(ser) <= ser->frame_size && write_stamps(ser))
		return -1;
	if (llabs(stamp - ser->synced) < TICKS_PER_SECOND)
		return 0;
	ser->synced = stamp;
	return fdatasync(ser->fd) ? fail_errno(ser->path) : 0;
}

int ser_add(struct ser *ser, const struct frame *frame, const struct look *look)
{
	uint16_t *rgb;
	int error;

	if (!ser->frame_size && create(ser, frame, look, look ? 16 : frame->bits))
		return -1;
	if (!look)
		return append(ser, frame->samples, ticks_of(frame->date));

	rgb = linear_rgb(frame, look, PICTURE_FLUX, RGB_PEDESTAL);
	if (!rgb)
		return -1;
	error = append(ser, rgb, ticks_of(frame->date));
	free(rgb);
	return error;
}

int ser_add_srgb(struct ser *ser, const struct frame *frame, const uint8_t *pixels)
{
	if (!ser->frame_size && create(ser, frame, true, 8))
		return -1;
	return append(ser, pixels, ticks_of(frame->date));
}

static int finish(struct ser *ser)
{
	/* On a full disk, the last frames give way to the stamps of all the others. */
	while (write_stamps(ser)) {
		if (errno != ENOSPC && errno != EDQUOT && errno != EFBIG)
			return -1;
		ser->count--;
	}
	if (write_count(ser))
		return -1;
	if (ftruncate(ser->fd, end_of_frames(ser) + stamps_size(ser)) || fsync(ser->fd))
		return fail_errno(ser->path);
	return 0;
}

int ser_close(struct ser *ser)
{
	int32_t added = ser->count;
	int error;

	if (!ser->frame_size)
		return 0;
	error = finish(ser);
	close(ser->fd);
	free(ser->stamps);
	if (!ser->count)
		unlink(ser->path);
	/* The failed write has left the reason. */
	return ser->count < added ? -1 : error;
}

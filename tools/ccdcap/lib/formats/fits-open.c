// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the image in a FITS file and hands out its values. cfitsio would read a
 * syntax of its own into the file's name, and inflate a whole gzip file before
 * looking at it. Here the file is a stream, and only its headers are kept.
 */
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "formats/fits.h"

#define MAX_HEADER	(4 << 20)
/* Of the headers and tables before the image, which a gzip file must inflate to get past */
#define MAX_SKIPPED	(576 << 20)
#define MAX_AXES	999
#define STREAM_BUFFER	(64 << 10)

static int fail_stream(gzFile stream)
{
	int reason;

	gzerror(stream, &reason);
	return reason == Z_ERRNO ? fail_errno("reading") : fail(FITS_DAMAGED);
}

int fits_input_bytes(struct fits_input *input, void *bytes, size_t size)
{
	if (gzfread(bytes, 1, size, input->stream) != size)
		return fail_stream(input->stream);
	return fail_if_interrupted();
}

int fits_input_finish(struct fits_input *input)
{
	int reason;

	if (input->unpacker || gzdirect(input->stream))
		return 0;
	/* The checksum is at the very end, which is not worth any wait. */
	gzseek(input->stream, MAX_SKIPPED / 8, SEEK_CUR);
	gzgetc(input->stream);
	gzerror(input->stream, &reason);
	return reason == Z_OK ? 0 : fail_stream(input->stream);
}

void fits_header_card(const struct fits_header *header, int index, char card[CARD_SIZE])
{
	copy_text(card, CARD_SIZE, header->bytes + index * CARD_LENGTH);
	for (size_t length = strlen(card); length && card[length - 1] == ' '; length--)
		card[length - 1] = '\0';
}

int fits_card_value(char *card, char value[FLEN_CARD])
{
	const char *from = value + 1;
	char comment[FLEN_CARD], *to = value;
	int status = 0;

	if (fits_parse_value(card, value, comment, &status))
		return -1;
	if (*value != '\'') {
		to = strpbrk(value, "Dd");
		if (to)
			*to = 'E';
		return 0;
	}
	for (from += strspn(from, " "); *from && (*from != '\'' || *++from == '\''); from++)
		*to++ = *from;
	while (to > value && to[-1] == ' ')
		to--;
	*to = '\0';
	return 0;
}

/* That of the last card with this keyword, or an empty text */
static const char *header_value(const struct fits_header *header, const char *key,
				char value[FLEN_CARD])
{
	char start[CARD_SIZE], card[CARD_SIZE];

	snprintf(start, sizeof(start), "%-8s=", key);
	for (int i = header->count - 1; i >= 0; i--) {
		if (!strncasecmp(header->bytes + i * CARD_LENGTH, start, CARD_KEY_LENGTH + 1)) {
			fits_header_card(header, i, card);
			return fits_card_value(card, value) ? "?" : value;
		}
	}
	return "";
}

double fits_header_number(const struct fits_header *header, const char *key, double absent)
{
	char value[FLEN_CARD], *end;
	const char *text = header_value(header, key, value);
	double number = strtod(text, &end);

	if (!*text)
		return absent;
	return *end || !isfinite(number) ? NAN : number;
}

/* A whole number that is not negative, or NAN. An @index above 0 ends the keyword. */
static double header_count(const struct fits_header *header, const char *stem, int index,
			   double absent)
{
	char key[FLEN_KEYWORD];
	double count;

	snprintf(key, sizeof(key), "%s%.0d", stem, index);
	count = fits_header_number(header, key, absent);
	return count >= 0 && count == floor(count) ? count : NAN;
}

/* The product of the lengths of the axes from @first on, or NAN */
static double axes_product(const struct fits_header *header, const char *stem, int first)
{
	double axes = header_count(header, stem, 0, NAN), product = axes || first > 1;

	if (!(axes <= MAX_AXES))
		return NAN;
	for (int axis = first; axis <= axes; axis++)
		product *= header_count(header, stem, axis, NAN);
	return product;
}

double fits_data_size(const struct fits_header *header)
{
	return fabs(fits_header_number(header, "BITPIX", NAN)) / 8 *
	       header_count(header, "GCOUNT", 0, 1) *
	       (header_count(header, "PCOUNT", 0, 0) + axes_product(header, "NAXIS", 1));
}

static int read_header(struct fits_input *input)
{
	struct fits_header *header = &input->header;
	char card[CARD_SIZE];

	header->size = 0;
	for (header->count = 0; ; header->count++) {
		if ((size_t)header->count * CARD_LENGTH == header->size) {
			char *grown = realloc(header->bytes, header->size + FITS_BLOCK);

			if (!grown)
				return fail("out of memory");
			header->bytes = grown;
			if (fits_input_bytes(input, grown + header->size, FITS_BLOCK))
				return -1;
			header->size += FITS_BLOCK;
		}
		if (header->size > MAX_HEADER)
			return fail(FITS_DAMAGED " (a header does not end within %d MiB)",
				    MAX_HEADER >> 20);
		fits_header_card(header, header->count, card);
		if (!strcmp(card, "END") || !strncmp(card, "END ", 4))
			return 0;
	}
}

static int skip_data(struct fits_input *input)
{
	double size = ceil(fits_data_size(&input->header) / FITS_BLOCK) * FITS_BLOCK;
	int next;

	if (isnan(size))
		return fail(FITS_DAMAGED);
	if (gztell(input->stream) + size > MAX_SKIPPED)
		return fail("it holds no image within the limit of %d MiB", MAX_SKIPPED >> 20);
	gzseek(input->stream, size, SEEK_CUR);
	next = gzgetc(input->stream);
	if (next != 'X')
		return fail("it holds no two-dimensional image, or is truncated");
	gzungetc(next, input->stream);
	return 0;
}

static int read_shape(struct fits_input *input, const char *stem)
{
	const struct fits_header *header = &input->header;
	double axes[3] = { 1, 1, 1 };

	for (int i = 0; i < 3 && i < header_count(header, stem, 0, 0); i++)
		axes[i] = fmin(header_count(header, stem, i + 1, NAN), LLONG_MAX / 2);
	input->interleaved = axes[0] == 3 && axes[2] > 4;
	if (axes_product(header, stem, 4) != 1 || (axes[2] > 4 && !input->interleaved))
		return fail("it holds a cube of images, not one frame");
	if (frame_check_size(axes[input->interleaved], axes[input->interleaved + 1]))
		return -1;

	for (int i = 0; i < 3; i++)
		input->axes[i] = axes[i];
	input->width = axes[input->interleaved];
	input->height = axes[input->interleaved + 1];
	input->planes = input->interleaved ? 3 : axes[2];
	return 0;
}

static int read_type(struct fits_input *input, const char *key)
{
	double bitpix = fits_header_number(&input->header, key, NAN);

	input->scale = fits_header_number(&input->header, "BSCALE", 1);
	input->zero = fits_header_number(&input->header, "BZERO", 0);
	input->blank = bitpix > 0 ? fits_header_number(&input->header, "BLANK", NAN) : NAN;
	if (!input->scale || isnan(input->scale + input->zero) ||
	    (bitpix != 8 && bitpix != 16 && fabs(bitpix) != 32 && fabs(bitpix) != 64))
		return fail(FITS_DAMAGED);
	input->bitpix = bitpix;
	input->buffer = allocate(3 * input->width * sizeof(double));
	return input->buffer ? 0 : -1;
}

static bool is_tiled(const struct fits_header *header)
{
	char value[FLEN_CARD];

	return !strcasecmp(header_value(header, "XTENSION", value), "BINTABLE") &&
	       !strcasecmp(header_value(header, "ZIMAGE", value), "T");
}

int fits_input_open(struct fits_input *input, const char *path)
{
	*input = (struct fits_input){ .stream = gzopen(path, "rbe") };
	if (!input->stream)
		return fail("%s", strerror(errno));
	gzbuffer(input->stream, STREAM_BUFFER);

	while (!read_header(input)) {
		const struct fits_header *header = &input->header;
		bool tiled = is_tiled(header), is_primary = !input->primary.bytes;
		const char *stem = tiled ? "ZNAXIS" : "NAXIS";
		char value[FLEN_CARD];

		input->tiled = tiled;
		if ((is_primary || tiled ||
		     strcasestr(header_value(header, "XTENSION", value), "IMAGE")) &&
		    header_count(header, stem, 0, 0) >= 2 && axes_product(header, stem, 1) > 0)
			return read_shape(input, stem) ?:
			       read_type(input, tiled ? "ZBITPIX" : "BITPIX");
		if (skip_data(input))
			break;
		if (is_primary) {
			input->primary = input->header;
			input->header = (struct fits_header){ 0 };
		}
	}
	return -1;
}

void fits_input_close(struct fits_input *input)
{
	fits_unpack_end(input);
	if (input->stream)
		gzclose(input->stream);
	free(input->primary.bytes);
	free(input->header.bytes);
	free(input->buffer);
}

static double stored_number(const struct fits_input *input, int index)
{
	union {
		uint32_t narrow;
		uint64_t wide;
		float single;
		double precise;
	} bits;

	switch (input->bitpix) {
	case BYTE_IMG:
		return ((uint8_t *)input->buffer)[index];
	case SHORT_IMG:
		return (int16_t)be16toh(((uint16_t *)input->buffer)[index]);
	case LONG_IMG:
	case FLOAT_IMG:
		bits.narrow = be32toh(((uint32_t *)input->buffer)[index]);
		return input->bitpix > 0 ? (double)(int32_t)bits.narrow : bits.single;
	default:
		bits.wide = be64toh(((uint64_t *)input->buffer)[index]);
		return input->bitpix > 0 ? (int64_t)bits.wide : bits.precise;
	}
}

int fits_input_read(struct fits_input *input, float *values, int count)
{
	/* Adding the zero of unsigned 64-bit integers would lose their low bits. */
	bool longs = input->bitpix == LONGLONG_IMG && input->zero == 0x1p63 && input->scale == 1;

	if (input->tiled)
		return fits_unpack(input, values, count);
	if (fits_input_bytes(input, input->buffer, count * abs(input->bitpix) / 8))
		return -1;
	for (int i = 0; i < count; i++) {
		double number = stored_number(input, i);

		if (number == input->blank)
			values[i] = NAN;
		else if (longs)
			values[i] = be64toh(((uint64_t *)input->buffer)[i]) ^ 1ULL << 63;
		else
			values[i] = input->zero + input->scale * number;
	}
	return 0;
}

bool fits_input_has_words(const struct fits_input *input)
{
	return input->bitpix == SHORT_IMG && input->zero == 0x8000 && input->scale == 1 &&
	       isnan(input->blank) && !input->tiled;
}

int fits_input_read_words(struct fits_input *input, uint16_t *words, int count)
{
	if (fits_input_bytes(input, words, count * sizeof(*words)))
		return -1;
	for (int i = 0; i < count; i++)
		words[i] = be16toh(words[i]) ^ 0x8000;
	return 0;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * fuzz ROUNDS SCRATCH DUMP SAMPLE...
 *
 * Damages each SAMPLE (DNG, FITS, or the description of DUMP) in seeded ways,
 * and develops whatever still loads. The sanitizers are the judge.
 */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parse.h"
#include "calibration/calibration.h"
#include "camera/camera.h"
#include "develop/develop.h"
#include "develop/square-pixels.h"
#include "formats/dump.h"
#include "formats/files.h"
#include "formats/fits-reserved.h"
#include "formats/keywords.h"

#define MAX_SAMPLE	(64 << 10)
/* A damaged size may still be a legal one; those only cost time. */
#define MAX_DEVELOPED	65536

static const char *const tokens[] = {
	"0", "1", "-1", "16384", "65536", "2147483647", "99999999999999999999", "1e308", "nan",
	"\xff\xff\xff\x7f", "\xff\xff\xff\xff", "/", ",", "+", "x", "'", "=", "\n", "Mg+Ye+Cy",
	"-32", "-64", "1.5D9", "1e-40", "\x7f\x80\x01\x01", "\x7f\x7f\x01\x01", "END     ",
};

static size_t damage(char *data, size_t size)
{
	for (int edits = 1 + lrand48() % 3; edits--;) {
		const char *token = tokens[lrand48() % ARRAY_SIZE(tokens)];
		size_t at = lrand48() % size, length = strlen(token);

		/* Most of a small FITS file is padding. */
		for (int tries = 0; tries < 20 && (!data[at] || data[at] == ' '); tries++)
			at = lrand48() % size;
		/* Digits are where the text formats keep their sizes. */
		while (edits % 2 && at + 1 < size && (data[at] < '0' || data[at] > '9'))
			at++;
		if (lrand48() % 2)
			data[at] ^= 1 << lrand48() % 8;
		else if (at + length <= size)
			memcpy(data + at, token, length);
	}
	return lrand48() % 16 ? size : (size_t)lrand48() % size;
}

static void use(struct frame *frame)
{
	struct calibration calibration = { .hot_pixels = HOT_ALL };
	const struct look look = { .white = frame->white, .matrix = frame->matrix };
	char record[KEYWORDS_TEXT_SIZE], *saved = NULL;
	struct square_pixels stretch;
	size_t size;
	FILE *file;

	keywords_format(frame, record);
	if (frame->width * frame->height > MAX_DEVELOPED)
		return;
	if (!square_pixels_develop(&stretch, frame, &look)) {
		uint8_t *row = malloc(3 * stretch.width);

		square_pixels_row(&stretch, stretch.height - 1, row);
		free(row);
	}
	square_pixels_free(&stretch);

	file = open_memstream(&saved, &size);
	save_fits(file, frame);
	fclose(file);
	free(saved);

	/* Finding the noise takes longer than all the rest. */
	if (lrand48() % 16)
		return;
	calibration.flat = *frame;
	calibration_apply(&calibration, frame);
	calibration.flat = FRAME_INIT;
	calibration_free(&calibration);
}

static bool loads(const char *path, const char *dump)
{
	struct dump_format format = { 0 };
	struct frame frame;

	if (dump ? dump_format_read(path, &format) || dump_load(dump, &format, 0, &frame) :
		   file_load(path, &frame))
		return false;
	use(&frame);
	frame_free(&frame);
	return true;
}

static void fuzz_options(int rounds)
{
	static const char *const samples[] = {
		"1/250 s", "1m30,5s", "12.5dB", "640x480+16+8", "320\u00d7240", "KEY='O'Neil'",
		"DATE-OBS=2025-01-31T22:30:00.5", "CDELT1=1.5e-3",
		"G+Cy,Mg+Ye/G+Cy,Mg+Ye/Cy+Mg,G+Ye/Cy+Mg,G+Ye",
	};

	while (rounds--) {
		char *text = strdup(samples[rounds % ARRAY_SIZE(samples)]);
		struct v4l2_rect rectangle;
		struct tile tile;
		double seconds;
		struct frame frame = FRAME_INIT;
		bool centred;
		int code;

		text[damage(text, strlen(text))] = '\0';
		parse_duration(text, &seconds);
		parse_crop(text, &rectangle, &centred);
		user_keyword_add(&frame, text);
		frame_free(&frame);
		gain_parse(text, NULL, &code);
		tile_parse(text, &tile);
		free(text);
	}
}

static int fuzz_file(const char *sample, int rounds, const char *scratch, const char *dump)
{
	static char original[MAX_SAMPLE], damaged[MAX_SAMPLE];
	FILE *file = fopen(sample, "rb");
	size_t size = fread(original, 1, sizeof(original), file);
	int loaded = 0;

	fclose(file);
	while (rounds--) {
		memcpy(damaged, original, size);
		file = fopen(scratch, "wb");
		fwrite(damaged, 1, damage(damaged, size), file);
		fclose(file);
		loaded += loads(scratch, dump);
	}
	return loaded;
}

int main(int argc, char **argv)
{
	int rounds;

	if (argc < 5 || parse_int(argv[1], 1, 10000000, &rounds))
		return 2;
	srand48(1);
	fuzz_options(10 * rounds);
	for (int i = 4; i < argc; i++)
		printf("%d\n", fuzz_file(argv[i], rounds, argv[2],
					 file_type_by_content(argv[i]) < 0 ? argv[3] : NULL));
	return 0;
}

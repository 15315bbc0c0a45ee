/* SPDX-License-Identifier: GPL-2.0 */
/* What the FITS reader's and writer's files share. */
#ifndef CCDCAP_FITS_H
#define CCDCAP_FITS_H

#include <fitsio.h>
#include <sys/types.h>
#include <zlib.h>

#include "formats/fits-cards.h"
#include "formats/hints.h"

#define FITS_BLOCK	2880
#define FITS_DAMAGED	"the FITS file is truncated or damaged"
/* What 1.0 stands for in a file of floats from 0 to 1 */
#define FITS_UNITY	65535.0

/*
 * A file of floats states the value that stands for 65535 counts. Other programs
 * rescale it and keep that keyword, so it holds only with the stated largest value.
 */
#define FITS_FULL_SCALE_KEY	"CCDFULL"
#define FITS_PEAK_KEY		"CCDPEAK"

/**
 * struct fits_header - as it is in the file
 * @bytes: whole blocks
 * @size: how many bytes that is
 * @count: the cards before END
 */
struct fits_header {
	char *bytes;
	size_t size;
	int count;
};

/**
 * struct fits_input - a file that is read once, from start to end
 * @stream: the file, at the next value of its first image
 * @primary: the first header, if the image is in an extension
 * @header: the image's own
 * @axes: how long its first three axes are
 * @width: pixels in a row
 * @height: rows
 * @planes: 1 for grey or 3 for colour, and one more if there is an alpha plane
 * @interleaved: a pixel's three colours follow each other
 * @tiled: it is compressed tile by tile, as fpack does
 * @bitpix: the type of the stored numbers
 * @scale: what they are multiplied by...
 * @zero: ...and what is added to them
 * @blank: the integer that stands for no value, or NAN
 * @buffer: room for a row of them
 * @unpacker: the child that unpacks a tile-compressed image, or zero
 * @unpacked: its values, which come in place of @stream's
 */
struct fits_input {
	gzFile stream;
	struct fits_header primary;
	struct fits_header header;
	int axes[3];
	int width;
	int height;
	int planes;
	bool interleaved;
	bool tiled;
	int bitpix;
	double scale;
	double zero;
	double blank;
	void *buffer;
	pid_t unpacker;
	FILE *unpacked;
};

/* Reads as far as the first image's header, and judges that. Close it also after a failure. */
int fits_input_open(struct fits_input *input, const char *path);
void fits_input_close(struct fits_input *input);

/* The next values, of one row at most. Undefined ones are not finite. */
int fits_input_read(struct fits_input *input, float *values, int count);

/* Plain unsigned 16-bit integers have a quicker way. */
bool fits_input_has_words(const struct fits_input *input);
int fits_input_read_words(struct fits_input *input, uint16_t *words, int count);

/* Fails if gzip's checksum is wrong. */
int fits_input_finish(struct fits_input *input);

/* Exactly @size bytes of @input->stream */
int fits_input_bytes(struct fits_input *input, void *bytes, size_t size);

/* fits_input_read() for a tiled image, and the end of the child that it starts */
int fits_unpack(struct fits_input *input, float *values, int count);
void fits_unpack_end(struct fits_input *input);

void fits_header_card(const struct fits_header *header, int index, char card[CARD_SIZE]);

/* A card's value without quotes and padding, and a number as C writes it */
int fits_card_value(char *card, char value[FLEN_CARD]);

/* @absent if the header has no such value, and NAN if it is not a number */
double fits_header_number(const struct fits_header *header, const char *key, double absent);

/* How many bytes of data follow a header, without their padding, or NAN */
double fits_data_size(const struct fits_header *header);

/**
 * struct fits_notes - what a header says about the samples, besides the frame's facts
 * @from_ccdcap: it has our keywords
 * @full_scale: the value of FITS_FULL_SCALE_KEY, or zero
 * @peak: that of FITS_PEAK_KEY
 */
struct fits_notes {
	bool from_ccdcap;
	double full_scale;
	double peak;
};

int fits_input_describe(const struct fits_input *input, const struct hints *hints,
			struct frame *frame, struct fits_notes *notes);

#endif

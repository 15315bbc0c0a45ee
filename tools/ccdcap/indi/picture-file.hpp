/* SPDX-License-Identifier: GPL-2.0 */
/* A still picture as the bytes of a file. */
#ifndef CCDCAP_PICTURE_FILE_HPP
#define CCDCAP_PICTURE_FILE_HPP

#include <fitsio.h>
#include <functional>
#include <string>
#include <vector>

extern "C" {
#include "colour/metering.h"
}

struct PictureFile {
	/* With its dot */
	std::string extension;
	std::vector<uint8_t> bytes;

	/* The bare samples of @frame, or with a @look its three planes of colour */
	int fill(const struct frame &frame, const struct look *look);
	/* Puts them into FITS. The frame's keywords replace those of @addKeywords. */
	int wrapInFits(const struct frame &frame, bool colour,
		       const std::function<void(fitsfile *)> &addKeywords);
	/* Puts them into XISF instead, with the keywords of the same picture as @fits. */
	void wrapInXisf(const struct frame &frame, bool colour, const PictureFile &fits);
	/* As libindi does it: FITS with Rice's code in tiles, and bare samples with zlib */
	int compress();
};

#endif

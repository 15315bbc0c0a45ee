// SPDX-License-Identifier: GPL-2.0
#include <cstring>
#include <zlib.h>

#include "picture-file.hpp"

extern "C" {
#include "base/error.h"
#include "formats/fits.h"
#include "formats/keywords.h"
#include "pixels.h"
}

namespace {

// Replaces @bytes with the FITS file that @write makes. Its memory grows block by block.
int makeFits(std::vector<uint8_t> &bytes, const std::function<void(fitsfile *, int *)> &write)
{
	char reason[FLEN_STATUS];
	void *memory = nullptr;
	fitsfile *file;
	size_t size = 0;
	int status = 0;

	if (!fits_create_memfile(&file, &memory, &size, FITS_BLOCK, realloc, &status)) {
		write(file, &status);
		fits_close_file(file, &status);
	}
	if (!status)
		bytes.assign(static_cast<uint8_t *>(memory), static_cast<uint8_t *>(memory) + size);
	free(memory);
	fits_get_errstatus(status, reason);
	return status ? fail("cannot make the FITS file (%s)", reason) : 0;
}

void writeKeywords(fitsfile *file, const struct frame &frame, bool colour, int *status)
{
	const char *order = colour ? nullptr : tile_bayer_order(&frame.tile);
	struct keyword_value entry;

	for (size_t i = 0; keyword_get(&frame, i, &entry); i++) {
		if (!*entry.value || (colour && entry.raw_only))
			continue;
		if (entry.is_text)
			fits_update_key_str(file, entry.key, entry.value, entry.comment, status);
		else if (strchr(entry.value, '.'))
			fits_update_key_fixdbl(file, entry.key, atof(entry.value), 9, entry.comment,
					       status);
		else
			fits_update_key_lng(file, entry.key, atoll(entry.value), entry.comment,
					    status);
	}
	if (order)
		fits_update_key_str(file, "BAYERPAT", order, "Bayer pattern", status);
}

} // namespace

int PictureFile::fill(const struct frame &frame, const struct look *look)
{
	extension = ".bin";
	bytes.resize(sizeof(uint16_t) * frame.width * frame.height * (look ? 3 : 1));
	uint16_t *words = reinterpret_cast<uint16_t *>(bytes.data());

	if (look)
		return pixels_develop_planes(&frame, *look, words);
	pixels_copy_samples(&frame, words);
	return 0;
}

int PictureFile::wrapInFits(const struct frame &frame, bool colour,
			    const std::function<void(fitsfile *)> &addKeywords)
{
	extension = ".fits";
	return makeFits(bytes, [&](fitsfile *file, int *status) {
		long sides[] = { frame.width, frame.height, 3 };

		if (fits_create_img(file, USHORT_IMG, colour ? 3 : 2, sides, status))
			return;
		addKeywords(file);
		writeKeywords(file, frame, colour, status);
		fits_write_img(file, TUSHORT, 1, bytes.size() / sizeof(uint16_t), bytes.data(),
			       status);
	});
}

int PictureFile::compress()
{
	if (extension == ".xisf")
		return 0;
	if (extension == ".fits") {
		extension += ".fz";
		return makeFits(bytes, [this](fitsfile *file, int *status) {
			void *memory = bytes.data();
			size_t size = bytes.size();
			fitsfile *plain;

			if (fits_open_memfile(&plain, "", READONLY, &memory, &size, 0, nullptr,
					      status))
				return;
			fits_set_compression_type(file, RICE_1, status);
			fits_img_compress(plain, file, status);
			fits_close_file(plain, status);
		});
	}

	uLongf size = compressBound(bytes.size());
	std::vector<uint8_t> packed(size);

	if (::compress(packed.data(), &size, bytes.data(), bytes.size()) != Z_OK)
		return fail("cannot compress the picture");
	packed.resize(size);
	bytes = std::move(packed);
	extension += ".z";
	return 0;
}

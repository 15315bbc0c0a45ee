// SPDX-License-Identifier: GPL-2.0
/* XISF 1.0 as one file: a signature, a header in XML, and the samples in planes. */
#include <cstring>
#include <endian.h>
#include <indiutility.h>

#include "picture-file.hpp"

namespace {

constexpr size_t CARD_SIZE = 80;
constexpr size_t ALIGNMENT = 4096;

std::string attribute(const char *name, std::string text)
{
	INDI::replace_all(text, "&", "&amp;");
	INDI::replace_all(text, "<", "&lt;");
	INDI::replace_all(text, "\"", "&quot;");
	return std::string(" ") + name + "=\"" + text + "\"";
}

// But for those that describe a FITS file's own layout
std::string keywordsOf(const std::vector<uint8_t> &fits)
{
	std::string elements;

	for (const uint8_t *at = fits.data(); memcmp(at, "END     ", 8); at += CARD_SIZE) {
		char card[FLEN_CARD] = "", name[FLEN_KEYWORD], value[FLEN_VALUE];
		char comment[FLEN_COMMENT];
		int length, status = 0;

		memcpy(card, at, CARD_SIZE);
		fits_get_keyname(card, name, &length, &status);
		fits_parse_value(card, value, comment, &status);
		if (status || fits_get_keyclass(card) == TYP_STRUC_KEY ||
		    fits_get_keyclass(card) == TYP_SCAL_KEY)
			continue;
		elements += "<FITSKeyword" + attribute("name", name) + attribute("value", value) +
			    attribute("comment", comment) + "/>\n";
	}
	return elements;
}

std::string property(const char *id, const char *type, const std::string &value)
{
	return "<Property" + attribute("id", id) + attribute("type", type) +
	       (strcmp(type, "String") ? attribute("value", value) + "/>\n" :
					 ">" + value + "</Property>\n");
}

std::string metadata()
{
	const time_t now = time(nullptr);
	struct tm utc;

	gmtime_r(&now, &utc);
	return "<Metadata>\n" +
	       property("XISF:CreationTime", "TimePoint", INDI::format_time(utc, "%FT%TZ")) +
	       property("XISF:CreatorApplication", "String", "ccdcap " CCDCAP_VERSION) +
	       "</Metadata>\n";
}

} // namespace

void PictureFile::wrapInXisf(const struct frame &frame, bool colour, const PictureFile &fits)
{
	using std::to_string;
	const char *order = colour ? nullptr : tile_bayer_order(&frame.tile);
	std::string rest = keywordsOf(fits.bytes);

	if (order)
		rest += "<ColorFilterArray" + attribute("pattern", order) +
			" width=\"2\" height=\"2\"/>\n";
	rest += "</Image>\n" + metadata() + "</xisf>\n";

	// The header names the samples' place, so that must allow for all of it.
	const size_t start = (rest.size() / ALIGNMENT + 2) * ALIGNMENT;
	const std::string header =
		"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
		"<xisf version=\"1.0\" xmlns=\"http://www.pixinsight.com/xisf\">\n<Image" +
		attribute("geometry", to_string(frame.width) + ":" + to_string(frame.height) +
				      (colour ? ":3" : ":1")) +
		attribute("sampleFormat", "UInt16") +
		attribute("colorSpace", colour ? "RGB" : "Gray") +
		attribute("location", "attachment:" + to_string(start) + ":" +
				      to_string(bytes.size())) + ">\n" + rest;
	const uint32_t lengths[] = { htole32(header.size()), 0 };

	bytes.insert(bytes.begin(), start, 0);
	memcpy(&bytes[0], "XISF0100", 8);
	memcpy(&bytes[8], lengths, sizeof(lengths));
	memcpy(&bytes[8 + sizeof(lengths)], header.data(), header.size());
	extension = ".xisf";
}

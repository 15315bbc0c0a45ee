/* SPDX-License-Identifier: GPL-2.0 */
/* Still pictures: CCD_EXPOSURE with its countdown, and fast series. */
#ifndef CCDCAP_EXPOSURES_HPP
#define CCDCAP_EXPOSURES_HPP

#include <indiccdchip.h>

#include "colour-properties.hpp"
#include "upload.hpp"

class Exposures : Part {
public:
	using Type = INDI::CCDChip::CCD_FRAME;
	/* Writes what libindi knows, such as the telescope's position. */
	using AddKeywords = std::function<void(fitsfile *, const struct frame &, Type)>;

	Exposures(INDI::DefaultDevice &device, Capture &capture, const ColourProperties &colour,
		  AddKeywords addKeywords) :
		Part(device), m_capture(capture), m_colour(colour), m_addKeywords(addKeywords),
		m_upload(device) {}

	/* Replaces an exposure that is under way. */
	void start(double seconds, Type type);
	/* Ends the exposure and its series, if there is one, in that state. */
	void end(IPState state);

	void onFrame(struct frame &frame);
	void countDown();

private:
	int expose(double seconds);
	int encode(struct frame &frame, PictureFile &picture) const;
	void showLeft(double seconds, IPState state);
	void conclude(IPState state);

	Capture &m_capture;
	const ColourProperties &m_colour;
	const AddKeywords m_addKeywords;
	Upload m_upload;
	/* As it was at the start, whatever clients have chosen since */
	Type m_type = INDI::CCDChip::LIGHT_FRAME;
};

#endif

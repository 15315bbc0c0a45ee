/* SPDX-License-Identifier: GPL-2.0 */
/* Whether pictures are developed and how, and the Bayer pattern of those that are not. */
#ifndef CCDCAP_COLOUR_PROPERTIES_HPP
#define CCDCAP_COLOUR_PROPERTIES_HPP

#include <indipropertynumber.h>
#include <indipropertytext.h>

#include "capture.hpp"
#include "part.hpp"

extern "C" {
#include "colour/metering.h"
}

class ColourProperties : Part {
public:
	static constexpr char WHITE[] = "CCDCAP_WHITE", MATRIX[] = "CCDCAP_MATRIX";

	ColourProperties(INDI::DefaultDevice &device, const Capture &capture) :
		Part(device), m_capture(capture) {}

	void init();
	void define();
	void remove();
	void save(FILE *file) const;

	void setWhite(double red, double blue);
	void setMatrix(const char *path);
	/* Call it whenever the tile or CCD_CAPTURE_FORMAT has changed. */
	void publishPattern();

	bool isDeveloping() const;
	bool hasWhite() const;
	struct look look() const;

private:
	int loadMatrix(const char *path);

	const Capture &m_capture;
	struct filter_matrix m_matrix = {};
	bool m_hasPattern = false;
	INDI::PropertyText m_matrixFile{1}, m_pattern{3};
	INDI::PropertyNumber m_white{2};
};

#endif
